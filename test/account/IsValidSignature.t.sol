// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccountTest} from "../utils/AccountTest.sol";
import {HOOK, VALIDATOR} from "../utils/Encode.sol";

/// @notice ERC-7739 as every signer must apply it.
abstract contract MessageSignatureTest is AccountTest {
    bytes32 private constant APP_DOMAIN = keccak256("an app's domain separator");
    bytes32 private constant CONTENTS = keccak256("an app's struct hash");
    bytes32 private constant TYPED_HASH = keccak256(abi.encodePacked(hex"1901", APP_DOMAIN, CONTENTS));

    function testFuzz_acceptsAWrappedMessage(bytes32 hash) public view {
        bytes memory signature = _signDigest(_messageDigest(address(account), hash));
        assertEq(_check(hash, signature), VALID);
        assertEq(_check(~hash, signature), INVALID);
        assertEq(_check(hash, _signDigest(hash)), INVALID);
    }

    function test_acceptsTypedDataInBothModes() public view {
        assertEq(_check(TYPED_HASH, _signTyped("Mail", "Mail(string text)", "")), VALID);
        assertEq(_check(TYPED_HASH, _signTyped("Mail", "Inbox(uint8 id)Mail(Inbox to)", "Mail")), VALID);
        assertEq(_check(~TYPED_HASH, _signTyped("Mail", "Mail(string text)", "")), INVALID);
    }

    function test_refusesMalformedContentNames() public view {
        string[7] memory names = ["", "mail", "zebra", "(Mail", "Ma il", "Ma,il", "Ma\x00il"];
        for (uint256 i; i < names.length; ++i) {
            assertEq(_check(TYPED_HASH, _signTyped(names[i], string.concat(names[i], "(string text)"), "")), INVALID);
            if (i != 0) assertEq(_check(TYPED_HASH, _signTyped(names[i], "Mail(string text)", names[i])), INVALID);
        }
        bytes memory overZero = bytes.concat(_signDigest(0), APP_DOMAIN, CONTENTS, "x()", hex"0003");
        assertEq(_check(TYPED_HASH, overZero), INVALID);
    }

    function test_signatureHoldsForOneAccountOnOneChain() public {
        bytes memory message = _signDigest(_messageDigest(address(account), "hash"));
        bytes memory typed = _signTyped("Mail", "Mail(string text)", "");

        uint256 chainId = block.chainid;
        vm.chainId(chainId + 1);
        assertEq(_check("hash", message), INVALID);
        assertEq(_check(TYPED_HASH, typed), INVALID);
        vm.chainId(chainId);

        _use(factory.createAccount(owner, 1));
        _prepareAccount();
        assertEq(_check("hash", _signDigest(_messageDigest(address(account), "hash"))), VALID);
        assertEq(_check("hash", message), INVALID);
        assertEq(_check(TYPED_HASH, typed), INVALID);
    }

    function _prepareAccount() internal virtual {}

    function _prefix() internal view virtual returns (bytes memory);

    function _signDigest(bytes32 digest) internal view virtual returns (bytes memory) {
        return _sign(OWNER_KEY, digest);
    }

    function _check(bytes32 hash, bytes memory signature) private view returns (bytes4) {
        return account.isValidSignature(hash, bytes.concat(_prefix(), signature));
    }

    function _signTyped(string memory name, string memory contentsType, string memory explicitName)
        private
        view
        returns (bytes memory)
    {
        string memory fields =
            " contents,string name,string version,uint256 chainId,address verifyingContract,bytes32 salt)";
        bytes32 typeHash = keccak256(abi.encodePacked("TypedDataSign(", name, fields, contentsType));
        bytes32 structHash =
            keccak256(abi.encode(typeHash, CONTENTS, keccak256("Mortise"), keccak256("1"), block.chainid, account, 0));
        bytes memory signature = _signDigest(keccak256(abi.encodePacked(hex"1901", APP_DOMAIN, structHash)));
        bytes memory description = abi.encodePacked(contentsType, explicitName);
        return abi.encodePacked(signature, APP_DOMAIN, CONTENTS, description, uint16(description.length));
    }
}

contract OwnerMessageTest is MessageSignatureTest {
    function test_announcesErc7739() public view {
        assertEq(account.isValidSignature(bytes32(type(uint256).max / 0xffff * 0x7739), ""), bytes4(0x77390001));
        assertEq(account.isValidSignature("hash", ""), INVALID);
        assertEq(account.isValidSignature(bytes32(type(uint256).max / 0xffff * 0x7739), new bytes(65)), INVALID);
    }

    function testFuzz_refusesArbitraryBytes(bytes32 hash, bytes calldata signature) public view {
        assertEq(account.isValidSignature(hash, signature), INVALID);
    }

    function test_asksOnlyAModuleInstalledAsValidator() public {
        address module = _mock("MockValidator");
        vm.mockCall(module, abi.encodeWithSignature("isModuleType(uint256)", HOOK), abi.encode(true));
        _install(HOOK, module, "");
        assertEq(account.isValidSignature("hash", abi.encodePacked(module, abi.encode(this, bytes32("hash")))), INVALID);
    }

    function _prefix() internal pure override returns (bytes memory) {}
}

contract PrefixedOwnerMessageTest is MessageSignatureTest {
    function _prefix() internal pure override returns (bytes memory) {
        return new bytes(20);
    }
}

contract OwnableValidatorMessageTest is MessageSignatureTest {
    function setUp() public override {
        super.setUp();
        _prepareAccount();
    }

    function _prepareAccount() internal override {
        _install(VALIDATOR, deployed.ownableValidator, abi.encode(other));
    }

    function _prefix() internal view override returns (bytes memory) {
        return abi.encodePacked(deployed.ownableValidator);
    }

    function _signDigest(bytes32 digest) internal pure override returns (bytes memory) {
        return _sign(OTHER_KEY, digest);
    }
}

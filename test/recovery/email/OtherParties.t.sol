// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccountERC7579} from "@openzeppelin/contracts/account/extensions/draft-AccountERC7579.sol";

import {EmailMode, RecoveryConfig} from "../../../contracts/interfaces/IEmailRecoveryManager.sol";
import {IEmailVerifier, VerifiedEmail} from "../../../contracts/interfaces/IEmailVerifier.sol";
import {OwnerChange} from "../../../contracts/recovery/OwnerChange.sol";
import {EmailRecoveryModule} from "../../../contracts/recovery/email/EmailRecoveryModule.sol";
import {SafeEmailRecoveryModule} from "../../../contracts/recovery/email/SafeEmailRecoveryModule.sol";
import {DkimEvidence} from "../../../contracts/recovery/email/dkim/DkimVerifier.sol";
import {G1Point, G2Point} from "../../../contracts/recovery/email/zk/Bn254.sol";
import {EmailSignals, ZkEmailEvidence} from "../../../contracts/recovery/email/zk/EmailSignals.sol";
import {Proof, VerifyingKey} from "../../../contracts/recovery/email/zk/Groth16.sol";
import {ZkEmailVerifier} from "../../../contracts/recovery/email/zk/ZkEmailVerifier.sol";
import {OwnableValidator} from "../../../contracts/validators/OwnableValidator.sol";
import {EXECUTOR, VALIDATOR} from "../../utils/Encode.sol";
import {SharedData} from "../../utils/SharedData.sol";
import {EmailRecoveryTest} from "./EmailRecoveryTest.sol";

contract OpenZeppelinAccount is AccountERC7579 {}

/// @notice The modules with what others made: an ERC-7579 account, mail that Gmail signed, and a ZK Email proof.
contract EmailRecoveryOtherPartiesTest is EmailRecoveryTest {
    function test_recoversAnotherErc7579Account() public {
        _open(address(0xacc0), EmailMode.Dkim);
        _installOnWallet(EXECUTOR, address(manager), _setup());
        _accept(0);
        _accept(1);
        _recover(_data(other));
        address[] memory owners = OwnableValidator(deployed.ownableValidator).getOwners(wallet);
        assertEq(abi.encodePacked(owners), abi.encode(other));

        vm.prank(wallet);
        AccountERC7579(payable(wallet)).uninstallModule(VALIDATOR, deployed.ownableValidator, "");
        bytes memory mail = _acceptance(2);
        vm.expectPartialRevert(OwnerChange.OwnableValidatorNotInstalled.selector);
        manager.handleAcceptance(wallet, mail);
    }

    function test_theSafeModuleRefusesAnAccountThatClaimsItAsAnExecutor() public {
        _open(address(0xacc0), EmailMode.Dkim);
        vm.mockCall(wallet, AccountERC7579.isModuleInstalled.selector, abi.encode(true));
        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(1);
        vm.expectRevert(abi.encodeWithSelector(SafeEmailRecoveryModule.NotASafe.selector, wallet));
        vm.prank(wallet);
        SafeEmailRecoveryModule(deployed.safeEmailRecovery).configureSafeRecovery(guardians, weights, 1, _config());
    }

    function test_realGmailMessagesAcceptAnInvitation() public {
        string memory json = _shared("manifest.json");
        for (uint256 i; i < 2; ++i) {
            string memory at_ = string.concat(".emails[", vm.toString(i), "]");
            DkimEvidence memory mail = DkimEvidence(
                vm.parseJsonBytes(json, string.concat(at_, ".signedHeader")),
                vm.parseJsonBytes(json, string.concat(at_, ".signature")),
                vm.parseJsonBytes(json, string.concat(at_, ".key.modulus"))
            );
            _assertAccepts(EmailMode.Dkim, abi.encode(mail));
        }
    }

    function test_aRealProofAcceptsAnInvitation() public {
        circuit = ZkEmailVerifier(deployed.zkEmailVerifier).registerCircuit(_key(_shared("zkemail-vkey.json")));
        string memory json = _shared("zkemail-proofs.json");
        string memory at_ = ".proofs[3].emailAuthMsg.proof.";
        ZkEmailEvidence memory email;
        email.domain = vm.parseJsonString(json, string.concat(at_, "domainName"));
        email.keyHash = vm.parseJsonBytes32(json, string.concat(at_, "publicKeyHash"));
        email.nullifier = vm.parseJsonBytes32(json, string.concat(at_, "emailNullifier"));
        email.timestamp = vm.parseJsonUint(json, string.concat(at_, "timestamp"));
        email.command = vm.parseJsonString(json, string.concat(at_, "maskedCommand"));
        email.accountSalt = vm.parseJsonBytes32(json, string.concat(at_, "accountSalt"));
        email.isCodeExist = vm.parseJsonBool(json, string.concat(at_, "isCodeExist"));
        email.proof = abi.decode(vm.parseJsonBytes(json, string.concat(at_, "proof")), (Proof));
        _assertAccepts(EmailMode.Zk, abi.encode(email));
    }

    /// @dev Puts an account at the address that the email names, and has it invite the sender.
    function _assertAccepts(EmailMode newMode, bytes memory evidence) private {
        _select(Setting.Universal, newMode);
        RecoveryConfig memory config = _config();
        IEmailVerifier verifier = EmailRecoveryModule(address(manager)).verifier(mode);
        VerifiedEmail memory email = verifier.verifyEmail(config.circuit, evidence);
        _open(vm.parseAddress(vm.split(email.command, " ")[4]), mode);

        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(1);
        (guardians[0], config.curator) = (email.invitation, makeAddr(email.command));
        _installOnWallet(EXECUTOR, address(manager), abi.encode(guardians, weights, 1, config));
        vm.prank(config.curator);
        registry.proposeKey("gmail.com", email.keyHash);
        skip(30 days);

        manager.handleAcceptance(wallet, evidence);
        assertEq(manager.getGuardianConfig(wallet).acceptedWeight, 1);
    }

    function _open(address where, EmailMode newMode) private {
        _select(Setting.Universal, newMode);
        vm.etch(wallet = where, vm.getDeployedCode("OtherParties.t.sol:OpenZeppelinAccount"));
        _installOnWallet(VALIDATOR, deployed.ownableValidator, abi.encode(owner));
    }

    function _installOnWallet(uint256 moduleType, address module, bytes memory data) private {
        vm.prank(wallet);
        AccountERC7579(payable(wallet)).installModule(moduleType, module, data);
    }

    function _shared(string memory name) private returns (string memory) {
        return SharedData.read(vm, string.concat("email/", name));
    }

    function _key(string memory json) private pure returns (VerifyingKey memory key) {
        key.alpha = _g1(json, ".alpha");
        (key.beta, key.gamma, key.delta) = (_g2(json, ".beta"), _g2(json, ".gamma"), _g2(json, ".delta"));
        key.inputs = new G1Point[](EmailSignals.COUNT + 1);
        for (uint256 i; i < key.inputs.length; ++i) {
            key.inputs[i] = _g1(json, string.concat(".IC[", vm.toString(i), "]"));
        }
    }

    function _g1(string memory json, string memory path) private pure returns (G1Point memory) {
        return abi.decode(abi.encodePacked(vm.parseJsonUintArray(json, path)), (G1Point));
    }

    function _g2(string memory json, string memory path) private pure returns (G2Point memory) {
        return abi.decode(abi.encodePacked(vm.parseJsonUintArray(json, path)), (G2Point));
    }
}

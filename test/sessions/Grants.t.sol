// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {SessionGrants} from "../../contracts/sessions/SessionGrants.sol";
import {SessionStore} from "../../contracts/sessions/SessionStore.sol";
import {Encode, VALIDATOR} from "../utils/Encode.sol";
import {SessionTest} from "../utils/SessionTest.sol";

/// @notice Granting off chain, and revoking. The suite runs with the validator absent and with it installed.
abstract contract SessionGrantsTest is SessionTest {
    uint8 internal flags = GLOBAL | USER_OPS;
    bytes internal lists;
    uint48 private deadline;

    function setUp() public virtual override {
        super.setUp();
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        deadline = uint48(block.timestamp + 1 hours);
    }

    function test_takesEffectInTheFirstOperation() public {
        _assertWrongSignature(_first(_grantBy(OTHER_KEY)));
        bytes memory grant = _grantBy(OWNER_KEY);
        _assertWrongSignature(_seal(_first(grant), _proof(0), OWNER_KEY));
        _send(_first(grant));
        // Carrying it again resets nothing.
        _send(_first(grant));
        _assertRefused(_pay(21), _exceeded(address(token), 21, 20));
    }

    function test_secondGrantLeavesTheFirstAlone() public {
        bytes memory first = _grantBy(OWNER_KEY);
        salt = "second";
        _send(_first(_grantBy(OWNER_KEY)));
        salt = "first";
        _send(_first(first));
        salt = "second";
        _send(_pay(60));
        assertEq(token.balanceOf(payee), 140);
    }

    function test_grantIsForItsOwnSessionAndDeadline() public {
        bytes memory grant = _grantBy(OWNER_KEY);
        salt = "second";
        _assertRefused(_first(grant), abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id()));
        salt = "first";
        skip(1 hours + 1);
        _assertFails(_first(grant), "AA22 expired or not due");
    }

    function test_grantIsForItsOwnKey() public {
        bytes memory grant = _grantBy(OWNER_KEY);
        grantedKey = vm.addr(3);
        bytes memory unknown = abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id());
        _assertRefused(_seal(_first(grant), _proof(0), 3), unknown);
        delete grantedKey;
        _send(_first(grant));
        grantedKey = vm.addr(3);
        _assertRefused(_seal(_pay(1), _proof(0), 3), unknown);
    }

    function test_revokingOneEndsItAndItsUnusedGrantOnly() public {
        bytes memory grant = _grantBy(OWNER_KEY);
        _manage(abi.encodeCall(sessions.revokeSession, (_id())));
        _assertRefused(_first(grant), abi.encodeWithSelector(SessionStore.SessionIsRevoked.selector, _id()));

        salt = "second";
        grant = _grantBy(OWNER_KEY);
        _send(_first(grant));
        _manage(abi.encodeCall(sessions.revokeSession, (_id())));
        _assertRefused(_first(grant), abi.encodeWithSelector(SessionStore.SessionIsRevoked.selector, _id()));
    }

    function test_revokingAllEndsUsedAndUnusedGrants() public {
        bytes memory unused = _grantBy(OWNER_KEY);
        _manage(abi.encodeCall(sessions.revokeAllSessions, ()));
        _assertRefused(_first(unused), abi.encodeWithSelector(SessionStore.WrongEpoch.selector, 0, 1));

        _send(_first(_grantBy(OWNER_KEY)));
        _manage(abi.encodeCall(sessions.revokeAllSessions, ()));
        _assertRefused(_pay(1), abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id()));
    }

    function test_reinstallRevivesNothing() public {
        bytes memory grant = _grantBy(OWNER_KEY);
        _send(_first(grant));
        _call(owner, _uninstallCall(_entity(address(sessions))));
        _assertWrongSignature(_first(grant));
        _install(VALIDATOR, address(sessions), "");
        _assertWrongSignature(_first(grant));
        _assertRefused(_pay(1), abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id()));
    }

    function test_newKeyInheritsWhatWasSpent() public {
        bytes memory grant = _grantBy(OWNER_KEY);
        _send(_first(grant));
        _manage(abi.encodeCall(sessions.changeSessionKey, (_id(), vm.addr(3))));
        _assertWrongSignature(_first(grant));
        _assertRefused(_seal(_pay(61), _proof(0), 3), _exceeded(address(token), 61, 60));
        _send(_seal(_pay(60), _proof(0), 3));

        bytes memory again = Encode.call(address(sessions), 0, abi.encodeCall(sessions.enableSession, (_id(), other)));
        _assertCallReverts(owner, again, abi.encodeWithSelector(SessionStore.SessionExists.selector, _id()));
    }

    function test_signerThatIsNoRootCannotGrant() public {
        address signer = _install(VALIDATOR, _mock("MockValidator"), "");
        _assertWrongSignature(_first(_suffix(abi.encodePacked(signer, abi.encode(account, _digest())))));
        _assertWrongSignature(_first(_suffix(abi.encodePacked(signer, abi.encode(sessions, _digest())))));
        _call(owner, abi.encodeCall(account.setRoot, (_entity(signer), true)));
        _send(_first(_suffix(abi.encodePacked(signer, abi.encode(account, _digest())))));
    }

    function _grantBy(uint256 key) internal view returns (bytes memory) {
        return _suffix(bytes.concat(bytes20(0), _sign(key, _digest())));
    }

    /// @dev A transfer of 40 that carries the grant.
    function _first(bytes memory grant) internal view returns (PackedUserOperation memory) {
        return _sessionOp(bytes.concat(_single(_transfer(payee, 40)), grant), _proof(0));
    }

    function _installData() private view returns (bytes memory) {
        return abi.encode(_policyHash(), other, sessions.epochOf(address(account)));
    }

    function _digest() private view returns (bytes32) {
        bytes32 typeHash = keccak256(
            "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)"
        );
        uint32 nonce =
            address(account).code.length == 0 ? 0 : account.getDeferredInstallNonce(_entity(address(sessions)));
        bytes25 config = _config(_entity(address(sessions)), flags);
        return _accountDigest(
            address(account),
            keccak256(
                abi.encode(typeHash, config, keccak256(""), keccak256(_installData()), keccak256(""), nonce, deadline)
            )
        );
    }

    function _suffix(bytes memory signature) private view returns (bytes memory) {
        bytes memory payload = abi.encodePacked(_config(_entity(address(sessions)), flags), deadline, uint32(96));
        payload = abi.encodePacked(payload, uint32(signature.length), _installData(), signature, lists);
        return abi.encodePacked(payload, uint32(payload.length), bytes8(keccak256("mortise.deferred-install")));
    }
}

contract GrantsBeforeInstallTest is SessionGrantsTest {
    function test_confinedKeyCannotPlantASessionBeforeTheInstall() public {
        bytes4 execute = bytes4(_store(1));
        _grant(_named(spender, DIRECT), 0, _selectors(execute), noHooks);
        _assertCallReverts(
            spender,
            Encode.call(address(sessions), 0, abi.encodeCall(sessions.enableSession, (_id(), spender))),
            abi.encodeWithSelector(SessionStore.ValidatorNotInstalled.selector)
        );
        _assertCallReverts(
            spender,
            Encode.call(
                address(sessions), 0, abi.encodeCall(sessions.onInstall, (abi.encode(_policyHash(), spender, 0)))
            ),
            abi.encodeWithSignature("ModuleCallNotAllowed(bytes24,address)", _named(spender, DIRECT), sessions)
        );
    }

    function test_worksOnAnUndeployedAccount() public {
        _use(factory.getAddress(owner, 1));
        token.mint(address(account), 40);
        PackedUserOperation memory op = _first(_grantBy(OWNER_KEY));
        op.initCode = abi.encodePacked(factory, abi.encodeCall(factory.createAccount, (owner, 1)));
        _send(_seal(op, _proof(0), OTHER_KEY));
        assertEq(token.balanceOf(payee), 40);
    }

    function test_worksOnAnEoaThatDelegatesAfterSigning() public {
        _use(owner);
        token.mint(owner, 40);
        bytes memory grant = _grantBy(OWNER_KEY);
        _delegateOwner();
        _send(_first(grant));
        assertEq(token.balanceOf(payee), 40);
    }
}

contract GrantsAfterInstallTest is SessionGrantsTest {
    function setUp() public override {
        super.setUp();
        _install(VALIDATOR, address(sessions), "");
    }

    function test_keyEnabledOnChainAppliesInPlaceOfTheNamedOne() public {
        bytes memory change = abi.encodeCall(sessions.changeSessionKey, (_id(), other));
        _assertCallReverts(
            owner,
            Encode.call(address(sessions), 0, change),
            abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id())
        );
        _manage(abi.encodeCall(sessions.enableSession, (_id(), vm.addr(3))));
        _assertWrongSignature(_first(_grantBy(OWNER_KEY)));
        _send(_seal(_pay(1), _proof(0), 3));
        assertEq(sessions.getSession(address(account), _id()).key, vm.addr(3));
    }

    function test_revokedSessionCannotBeEnabledAgain() public {
        _enable();
        _manage(abi.encodeCall(sessions.revokeSession, (_id())));
        _assertCallReverts(
            owner,
            Encode.call(address(sessions), 0, abi.encodeCall(sessions.enableSession, (_id(), other))),
            abi.encodeWithSelector(SessionStore.SessionIsRevoked.selector, _id())
        );
    }

    function test_keyIsNeverZero() public {
        bytes memory refusal = abi.encodeWithSelector(SessionStore.InvalidSessionKey.selector, 0);
        bytes memory change = abi.encodeCall(sessions.enableSession, (_id(), address(0)));
        _assertCallReverts(owner, Encode.call(address(sessions), 0, change), refusal);
        _enable();
        change = abi.encodeCall(sessions.changeSessionKey, (_id(), address(0)));
        _assertCallReverts(owner, Encode.call(address(sessions), 0, change), refusal);
    }

    function test_refusesAnInstallWithOtherSettings() public {
        lists = abi.encode(_selectors(0x12345678), noHooks);
        _assertRefused(_first(_grantBy(OWNER_KEY)), abi.encodeWithSelector(SessionGrants.NotASessionGrant.selector));
        (flags, lists) = (USER_OPS, "");
        _assertRefused(_first(_grantBy(OWNER_KEY)), abi.encodeWithSelector(SessionGrants.NotASessionGrant.selector));
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IDkimRegistry} from "../../../contracts/interfaces/IDkimRegistry.sol";
import {
    EmailMode,
    IEmailRecoveryManager,
    RecoveryConfig,
    RecoveryRequest
} from "../../../contracts/interfaces/IEmailRecoveryManager.sol";
import {NewOwnerLib} from "../../../contracts/recovery/NewOwner.sol";
import {EmailRecoveryModule} from "../../../contracts/recovery/email/EmailRecoveryModule.sol";
import {SafeEmailRecoveryModule} from "../../../contracts/recovery/email/SafeEmailRecoveryModule.sol";
import {
    AccountHidingRecoveryCommandHandler
} from "../../../contracts/recovery/email/handlers/AccountHidingRecoveryCommandHandler.sol";
import {ZkEmailEvidence} from "../../../contracts/recovery/email/zk/EmailSignals.sol";
import {ZkEmailVerifier} from "../../../contracts/recovery/email/zk/ZkEmailVerifier.sol";
import {AccountTest} from "../../utils/AccountTest.sol";
import {EXECUTOR} from "../../utils/Encode.sol";
import {MailSigner} from "../../utils/MailSigner.sol";
import {ITestSafe, SafeTest} from "../../utils/SafeTest.sol";
import {TrapdoorProver} from "../../utils/TrapdoorProver.sol";

/// @notice Four guardians who write real mail, or prove it to the real verifier, for a Mortise account or a Safe.
/// @dev Guardians 0 to 2 weigh 1 and have accepted. Guardian 3 weighs 2 and has not. The threshold is 2. Each has a
/// domain of their own, for which the curator lists two keys.
abstract contract EmailRecoveryTest is AccountTest, SafeTest {
    enum Setting {
        Universal,
        AccountHiding,
        Safe
    }

    uint32 internal constant DELAY = 1 days;
    uint32 internal constant EXPIRY = 4 days;
    uint256 internal constant GUARDIANS = 4;
    address internal constant CURATOR = address(0xc0ffee);

    IDkimRegistry internal registry;
    IEmailRecoveryManager internal manager;
    ITestSafe internal safe;
    /// @dev Whichever account is being recovered.
    address internal wallet;
    Setting internal setting;
    EmailMode internal mode;
    bytes32 internal circuit;
    uint256 private mailsSent;

    /// @dev Runs the test with each handler, in each mode.
    modifier everywhere() {
        for (uint256 i; i < 6; ++i) {
            uint256 snapshot = vm.snapshotState();
            _start(Setting(i / 2), EmailMode(i % 2));
            _;
            vm.revertToState(snapshot);
        }
    }

    function setUp() public virtual override {
        super.setUp();
        registry = IDkimRegistry(deployed.dkimRegistry);
        circuit = ZkEmailVerifier(deployed.zkEmailVerifier).registerCircuit(TrapdoorProver.key());
        for (uint256 i; i < GUARDIANS * 4; ++i) {
            mode = EmailMode(i % 2);
            vm.prank(CURATOR);
            registry.proposeKey(_domain(i / 4), _keyHash(i / 2 % 2));
        }
        skip(30 days);

        address[] memory owners = new address[](3);
        (owners[0], owners[1], owners[2]) = (address(0xa1), owner, address(0xa3));
        safe = _deploySafe(owners, 2);
    }

    function _start(Setting newSetting, EmailMode newMode) internal {
        _select(newSetting, newMode);
        if (setting == Setting.Safe) {
            _enableSafeModule(safe, address(manager));
            _configure();
        } else {
            _install(EXECUTOR, address(manager), _setup());
        }
        if (setting == Setting.AccountHiding) {
            AccountHidingRecoveryCommandHandler(deployed.accountHidingCommandHandler).storeAccountHash(wallet);
        }
        for (uint256 i; i < 3; ++i) {
            _accept(i);
        }
    }

    function _select(Setting newSetting, EmailMode newMode) internal {
        (setting, mode) = (newSetting, newMode);
        address[3] memory modules =
            [deployed.emailRecovery, deployed.accountHidingEmailRecovery, deployed.safeEmailRecovery];
        manager = IEmailRecoveryManager(modules[uint256(setting)]);
        wallet = setting == Setting.Safe ? address(safe) : address(account);
    }

    function _config() internal view returns (RecoveryConfig memory) {
        return RecoveryConfig(DELAY, EXPIRY, mode, CURATOR, mode == EmailMode.Zk ? circuit : bytes32(0));
    }

    function _guardians(uint256 count) internal view returns (bytes32[] memory guardians, uint256[] memory weights) {
        (guardians, weights) = (new bytes32[](count), new uint256[](count));
        for (uint256 i; i < count; ++i) {
            (guardians[i], weights[i]) = (_invitation(i), i == 3 ? 2 : 1);
        }
    }

    function _setup() internal view returns (bytes memory) {
        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(GUARDIANS);
        return abi.encode(guardians, weights, 2, _config());
    }

    function _configureCall(bytes memory setup) internal view returns (bytes memory) {
        return bytes.concat(
            setting == Setting.Safe
                ? SafeEmailRecoveryModule.configureSafeRecovery.selector
                : EmailRecoveryModule.configureRecovery.selector,
            setup
        );
    }

    function _configure() internal {
        _manage(_configureCall(_setup()));
    }

    function _manage(bytes memory call) internal {
        vm.prank(wallet);
        (bool succeeded, bytes memory reason) = address(manager).call(call);
        assertTrue(succeeded, vm.toString(reason));
    }

    function _disable() internal {
        vm.prank(wallet);
        if (setting == Setting.Safe) safe.disableModule(address(1), address(manager));
        else account.uninstallModule(EXECUTOR, address(manager), "");
    }

    function _revoke(uint256 guardian, uint256 key) internal {
        vm.prank(CURATOR);
        registry.revokeKey(_domain(guardian), _keyHash(key));
    }

    function _accept(uint256 guardian) internal {
        manager.handleAcceptance(wallet, _acceptance(guardian));
    }

    function _vote(uint256 guardian, bytes memory data) internal {
        manager.handleRecovery(wallet, _ballot(guardian, data), data);
    }

    function _approve(bytes memory data) internal {
        _vote(0, data);
        _vote(1, data);
    }

    function _recover(bytes memory data) internal {
        _approve(data);
        skip(DELAY);
        manager.completeRecovery(wallet, data);
    }

    function _acceptance(uint256 guardian) internal returns (bytes memory) {
        return _mail(guardian, _acceptanceCommand(), _code(guardian), 0);
    }

    function _ballot(uint256 guardian, bytes memory data) internal returns (bytes memory) {
        return _mail(guardian, _recoveryCommand(data, _hash(data)), 0, 0);
    }

    /// @param code The invitation code that it carries, or zero.
    /// @param key Which of the domain's two keys signs.
    function _mail(uint256 guardian, string memory command, bytes32 code, uint256 key) internal returns (bytes memory) {
        ++mailsSent;
        if (mode == EmailMode.Zk) return TrapdoorProver.prove(_statement(guardian, command, code, key));
        if (code != 0) command = string.concat(command, " Code ", vm.replace(vm.toString(code), "0x", ""));
        string memory id = string.concat("message-id:<", vm.toString(mailsSent), "@example.org>\r\n");
        return MailSigner.evidence(_signer(key), MailSigner.header(_mailbox(guardian), command, _domain(guardian), id));
    }

    function _statement(uint256 guardian, string memory command, bytes32 code, uint256 key)
        internal
        view
        returns (ZkEmailEvidence memory email)
    {
        (email.domain, email.keyHash, email.command) = (_domain(guardian), _keyHash(key), command);
        email.nullifier = TrapdoorProver.toField(abi.encode(mailsSent));
        email.accountSalt = _commit(guardian, code == 0 ? _code(guardian) : code);
        email.isCodeExist = code != 0;
    }

    function _acceptanceCommand() internal view returns (string memory) {
        return string.concat("Accept guardian request for ", _name());
    }

    function _recoveryCommand(bytes memory data, bytes32 hash) internal view returns (string memory) {
        string memory owners;
        if (setting == Setting.Safe) {
            (address from, address to) = abi.decode(data, (address, address));
            owners = string.concat(" from old owner ", vm.toString(from), " to new owner ", vm.toString(to));
        }
        return string.concat("Recover account ", _name(), owners, " using recovery hash ", vm.toString(hash));
    }

    function _name() internal view returns (string memory) {
        return setting == Setting.AccountHiding ? vm.toString(keccak256(abi.encodePacked(wallet))) : vm.toString(wallet);
    }

    function _data(address newOwner) internal view returns (bytes memory) {
        return _data(newOwner, 0);
    }

    function _data(address newOwner, uint256 salt) internal view returns (bytes memory) {
        if (setting == Setting.Safe) return abi.encode(_owner(), newOwner, salt);
        return abi.encode(NewOwnerLib.ofAddress(newOwner), salt);
    }

    function _hash(bytes memory data) internal view returns (bytes32) {
        return keccak256(abi.encode(block.chainid, manager, wallet, manager.getRecoveryNonce(wallet), keccak256(data)));
    }

    function _request(bytes memory data) internal view returns (RecoveryRequest memory) {
        return manager.getRecoveryRequest(wallet, _hash(data));
    }

    function _owner() internal view returns (address) {
        return setting == Setting.Safe ? safe.getOwners()[1] : account.owner();
    }

    function _invitation(uint256 guardian) internal view returns (bytes32) {
        return _commit(guardian, _code(guardian));
    }

    /// @dev No circuit runs in these tests, so any commitment that fits the field can stand for the Poseidon salt.
    function _commit(uint256 guardian, bytes32 code) internal view returns (bytes32) {
        bytes memory opening = abi.encode(keccak256(bytes(_mailbox(guardian))), code);
        return mode == EmailMode.Zk ? TrapdoorProver.toField(opening) : keccak256(opening);
    }

    function _sender(uint256 guardian) internal view returns (bytes32) {
        return mode == EmailMode.Zk ? _invitation(guardian) : keccak256(bytes(_mailbox(guardian)));
    }

    function _keyHash(uint256 key) internal view returns (bytes32) {
        bytes memory modulus = _signer(key).modulus;
        return mode == EmailMode.Zk ? TrapdoorProver.toField(modulus) : keccak256(modulus);
    }

    function _code(uint256 guardian) internal pure returns (bytes32) {
        return keccak256(abi.encode("code", guardian));
    }

    function _domain(uint256 guardian) internal pure returns (string memory) {
        return string.concat("mail", vm.toString(guardian), ".example");
    }

    function _mailbox(uint256 guardian) internal pure returns (string memory) {
        return string.concat("guardian@", _domain(guardian));
    }

    function _signer(uint256 key) internal pure returns (MailSigner.Key memory) {
        return key == 0 ? MailSigner.key() : MailSigner.secondKey();
    }
}

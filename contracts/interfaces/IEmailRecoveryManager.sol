// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DkimKeyStatus} from "./IDkimRegistry.sol";

/// @dev `Dkim` puts each guardian's address on chain with their first email. `Zk` shows only a salted commitment.
enum EmailMode {
    Dkim,
    Zk
}

/// @param delay Seconds from the vote that meets the threshold until the recovery can be completed.
/// @param expiry Seconds that a request lasts from its first vote, and again from the vote that meets the threshold.
/// @param curator Whose list of DKIM keys the account believes, or zero for nobody's.
/// @param circuit The id of the verifying key in `Zk` mode, and zero in `Dkim` mode.
struct RecoveryConfig {
    uint32 delay;
    uint32 expiry;
    EmailMode mode;
    address curator;
    bytes32 circuit;
}

/// @param invitation The commitment to a mailbox and its invitation code. It is the guardian's name in calls and events.
/// @param sender The mailbox as the verifier names it, or zero until the guardian accepts.
struct EmailGuardian {
    bytes32 invitation;
    bytes32 sender;
    uint32 weight;
}

struct GuardianConfig {
    uint256 guardianCount;
    uint256 totalWeight;
    uint256 acceptedWeight;
    uint256 threshold;
}

enum KeyOverride {
    None,
    Trusted,
    Blocked
}

/// @param trusted Whether mail signed with the key counts for the account now.
/// @param status Where the key stands on the curator's list.
/// @param activeAt When it becomes, or became, active there.
struct KeyTrust {
    bool trusted;
    KeyOverride keyOverride;
    DkimKeyStatus status;
    uint48 activeAt;
}

/// @dev A request made under an earlier nonce reads as `None`.
enum RequestStatus {
    None,
    Voting,
    Waiting,
    Ready,
    Expired,
    Cleared
}

/// @param executeAfter The first second at which it can be completed, or zero while it is short of the threshold.
/// @param executeBefore The first second at which it has expired.
/// @param currentWeight The weight of the votes whose DKIM key is still trusted.
struct RecoveryRequest {
    uint48 executeAfter;
    uint48 executeBefore;
    uint256 currentWeight;
    RequestStatus status;
}

/// @notice Recovery by weighted guardians who need nothing but a mailbox.
/// @dev Functions without an `account` act on the caller. Each of them moves its recovery nonce, which voids every
/// request and every vote not yet submitted. Anyone may call the others.
///
/// It assumes that a DKIM key signs only what the mailbox's user sent. Whoever holds a key that the account trusts can
/// vote for every guardian at that domain, and so can a curator who lists a key of their own and waits out its delay.
interface IEmailRecoveryManager {
    event RecoveryConfigured(address indexed account, RecoveryConfig config);
    /// @notice The account's guardians, settings and key overrides are gone.
    event RecoveryReset(address indexed account);
    /// @notice Every request under an earlier nonce is void.
    event RecoveryNonceMoved(address indexed account, uint256 nonce);
    event AddedGuardian(address indexed account, bytes32 indexed guardian, uint256 weight);
    event RemovedGuardian(address indexed account, bytes32 indexed guardian);
    event ChangedThreshold(address indexed account, uint256 threshold);
    event GuardianAccepted(address indexed account, bytes32 indexed guardian, bytes32 sender);
    event KeyOverrideSet(address indexed account, bytes32 indexed keyHash, string domain, KeyOverride keyOverride);
    event RecoveryRequestStarted(
        address indexed account, bytes32 indexed recoveryHash, uint256 nonce, uint48 executeBefore, bytes recoveryData
    );
    event GuardianVoted(
        address indexed account, bytes32 indexed recoveryHash, bytes32 indexed guardian, uint256 currentWeight
    );
    /// @dev A revocation can make the request ready later than this, or not at all. `getRecoveryRequest` is current.
    event RecoveryThresholdMet(
        address indexed account, bytes32 indexed recoveryHash, uint48 executeAfter, uint48 executeBefore
    );
    event RecoveryCompleted(address indexed account, bytes32 indexed recoveryHash);
    event RecoveryCancelled(address indexed account);
    event ExpiredRecoveryCancelled(address indexed account, bytes32 indexed recoveryHash);

    error RecoveryNotConfigured(address account);
    /// @notice The expiry must outlast the delay by `minimum` seconds.
    error RecoveryWindowTooShort(uint256 delay, uint256 expiry, uint256 minimum);
    /// @notice `Zk` mode needs a circuit, and `Dkim` mode takes none.
    error CircuitDoesNotFitMode(EmailMode mode, bytes32 circuit);
    /// @notice Every key that can make the account call the registry could then add DKIM keys. Use overrides instead.
    error AccountCannotCurateForItself();
    /// @notice Each mode names guardians in its own way, so changing it means configuring recovery afresh.
    error ModeNeedsNewGuardians();

    error IncorrectNumberOfWeights(uint256 guardianCount, uint256 weightCount);
    error TooManyEmailGuardians(uint256 limit);
    error EmptyInvitation();
    /// @notice A weight must be from 1 to 2^32 - 1.
    error InvalidGuardianWeight(uint256 weight);
    /// @notice The threshold must be from 1 to the guardians' total weight.
    error InvalidWeightThreshold(uint256 threshold, uint256 totalWeight);
    error AlreadyInvited(bytes32 guardian);
    /// @notice The account has no such guardian. Zero means that the email carried no invitation code.
    error NotInvited(bytes32 guardian);
    error AlreadyAccepted(bytes32 guardian);
    /// @notice The mailbox has accepted another invitation from this account.
    error SenderAlreadyGuardian(bytes32 sender);
    /// @notice The mailbox has not accepted an invitation from this account.
    error SenderNotGuardian(bytes32 sender);

    error DomainNotLowerCase(string domain);
    error DkimKeyNotTrusted(string domain, bytes32 keyHash);
    /// @notice The curator has proposed the key, and it can be used from `activeAt`.
    error DkimKeyNotActiveYet(string domain, bytes32 keyHash, uint48 activeAt);

    error EmailAlreadyUsed(bytes32 nullifier);
    error CommandForAnotherAccount(address named, address account);
    /// @notice In `Dkim` mode a vote's subject is the command and nothing more.
    error VoteCarriesInvitationCode();
    /// @notice The vote is for other data, or for another chain, module or account, or the nonce has moved since.
    error WrongRecoveryHash(bytes32 named, bytes32 expected);
    error MalformedRecoveryData();

    error GuardianAlreadyVoted(bytes32 guardian);
    error NoRecoveryRequest(bytes32 recoveryHash);
    error NotEnoughWeight(uint256 currentWeight, uint256 threshold);
    /// @notice The recovery can be completed from `executeAfter`.
    error DelayNotPassed(uint48 executeAfter);
    /// @notice This hash is dead for good. The same owner change can be asked for again with another salt.
    error RecoveryRequestExpired(uint48 executeBefore);
    /// @notice The request can be cleared from `executeBefore`.
    error RecoveryHasNotExpired(uint48 executeBefore);

    /// @notice Changes anything but the mode.
    function updateRecoveryConfig(RecoveryConfig calldata config) external;

    function addGuardian(bytes32 guardian, uint256 weight) external;

    /// @dev The others must still be able to meet the threshold.
    function removeGuardian(bytes32 guardian) external;

    function changeThreshold(uint256 threshold) external;

    /// @notice Trusts or blocks one key for one domain, at once. A key that the curator revoked stays untrusted.
    function setKeyOverride(string calldata domain, bytes32 keyHash, KeyOverride keyOverride) external;

    /// @notice Voids all of the caller's requests.
    function cancelRecovery() external;

    /// @notice Takes a guardian's acceptance, which binds their mailbox to the invitation.
    /// @param evidence The email or its proof, as the verifier for the account's mode wants it.
    function handleAcceptance(address account, bytes calldata evidence) external;

    /// @notice Takes a guardian's vote. The first vote for a recovery hash opens its request.
    /// @dev A guardian votes once for each request, or again if the key of their earlier vote was revoked.
    /// @param recoveryData The owner change behind the hash in the command, in the module's own encoding.
    function handleRecovery(address account, bytes calldata evidence, bytes calldata recoveryData) external;

    /// @notice Changes the owner, if votes that still count have met the threshold for the whole of the delay.
    function completeRecovery(address account, bytes calldata recoveryData) external;

    /// @notice Clears one expired request, and touches no other.
    function cancelExpiredRecovery(address account, bytes32 recoveryHash) external;

    /// @notice Whether the account has guardians here.
    function isActivated(address account) external view returns (bool);

    function getRecoveryConfig(address account) external view returns (RecoveryConfig memory);

    function getGuardianConfig(address account) external view returns (GuardianConfig memory);

    function getAllGuardians(address account) external view returns (EmailGuardian[] memory);

    function getKeyTrust(address account, string calldata domain, bytes32 keyHash)
        external
        view
        returns (KeyTrust memory);

    function getRecoveryNonce(address account) external view returns (uint256);

    /// @notice The hash that a guardian's command must name. It holds until the nonce moves.
    function getRecoveryHash(address account, bytes calldata recoveryData) external view returns (bytes32);

    function getRecoveryRequest(address account, bytes32 recoveryHash) external view returns (RecoveryRequest memory);

    /// @notice Whether the guardian has a vote in this request whose key is still trusted.
    function hasGuardianVoted(address account, bytes32 recoveryHash, bytes32 guardian) external view returns (bool);

    /// @dev Kept for each account, since one that picks a circuit of its own making can prove any nullifier.
    function isEmailUsed(address account, bytes32 nullifier) external view returns (bool);

    /// @notice Matches a command against the handler's acceptance templates, and does nothing more.
    function parseAcceptanceCommand(string calldata command)
        external
        view
        returns (uint256 templateIdx, bytes[] memory commandParams);

    /// @notice Matches a command against the handler's recovery templates, and does nothing more.
    function parseRecoveryCommand(string calldata command)
        external
        view
        returns (uint256 templateIdx, bytes[] memory commandParams);
}

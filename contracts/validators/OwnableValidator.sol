// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IERC7579Validator} from "../interfaces/IERC7579Validator.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "../libraries/AccountDomain.sol";
import {AccountProbe} from "../libraries/AccountProbe.sol";
import {OwnerSignatures} from "./OwnerSignatures.sol";

/// @notice An ERC-7579 validator for one owner or for m of n. It runs on any ERC-7579 account.
/// @dev Owners sign the EIP-191 form of an operation's hash, and messages through ERC-7739. `OwnerSignatures` gives the
/// layout. Every function that changes an owner set acts on the caller's.
contract OwnableValidator is IERC7579Validator {
    uint256 public constant MAX_OWNERS = 32;
    uint256 private constant MODULE_TYPE_STATELESS_VALIDATOR = 7;
    address private constant SENTINEL = address(1);

    /// @dev A fixed array keeps every slot within ERC-7562's reach of the account's key. Entries past `count` are stale.
    struct OwnerSet {
        uint8 threshold;
        uint8 count;
        address[MAX_OWNERS] owners;
    }

    mapping(address account => OwnerSet) private _sets;

    event ModuleInitialized(address indexed account);
    event ModuleUninitialized(address indexed account);
    event ThresholdSet(address indexed account, uint256 threshold);
    event OwnerAdded(address indexed account, address owner);
    event OwnerRemoved(address indexed account, address owner);

    error AlreadyInitialized(address account);
    error NotInitialized(address account);
    error StillInstalled(address account);
    /// @notice The data is neither `abi.encode(owner)` nor `abi.encode(threshold, owners)`.
    error MalformedOwnerData();
    /// @notice The threshold must be from 1 to the number of owners.
    error InvalidThreshold(uint256 threshold, uint256 ownerCount);
    error TooManyOwners(uint256 limit);
    /// @notice Owners must be given in ascending order, each once.
    error OwnersNotAscending(address owner);
    /// @notice Zero and one are not owners, and an account can own itself only if it is an EIP-7702 EOA.
    error InvalidOwner(address owner);
    error AlreadyOwner(address owner);
    error NotAnOwner(address owner);
    /// @notice `prev` must be the entry before the owner in `getOwners`, or `address(1)` for the first.
    error WrongPreviousOwner(address expected);

    /// @param data `abi.encode(owner)`, or `abi.encode(threshold, ascendingOwners)`.
    function onInstall(bytes calldata data) external {
        if (isInitialized(msg.sender)) revert AlreadyInitialized(msg.sender);
        (uint256 threshold_, address[] memory owners) = _decodeOwners(data);
        _fill(_sets[msg.sender], threshold_, owners);
        emit ModuleInitialized(msg.sender);
    }

    /// @dev Refused while the account still uses this validator: it could be left with no key at all.
    function onUninstall(bytes calldata) external {
        if (AccountProbe.usesAsErc7579Validator(msg.sender)) revert StillInstalled(msg.sender);
        OwnerSet storage set = _sets[msg.sender];
        (set.threshold, set.count) = (0, 0);
        emit ModuleUninitialized(msg.sender);
    }

    /// @notice Swaps the whole set in one step. Recovery modules call it.
    function replaceOwners(uint256 threshold_, address[] memory ascendingOwners) external {
        _requireValidSet(threshold_, ascendingOwners);
        OwnerSet storage set = _callersSet();
        for (uint256 i; i < set.count; ++i) {
            emit OwnerRemoved(msg.sender, set.owners[i]);
        }
        set.count = 0;
        _fill(set, threshold_, ascendingOwners);
    }

    function setThreshold(uint256 threshold_) external {
        _setThreshold(_callersSet(), threshold_);
    }

    function addOwner(address owner) external {
        OwnerSet storage set = _callersSet();
        if (_indexOf(set, owner) < set.count) revert AlreadyOwner(owner);
        _append(set, owner);
    }

    /// @dev The other owners keep their order, so a client may compute `prev` for several removals from one listing.
    function removeOwner(address prev, address owner) external {
        OwnerSet storage set = _callersSet();
        uint256 index = _indexOf(set, owner);
        if (index == set.count) revert NotAnOwner(owner);
        address expected = index == 0 ? SENTINEL : set.owners[index - 1];
        if (prev != expected) revert WrongPreviousOwner(expected);

        uint256 count = --set.count;
        if (set.threshold > count) revert InvalidThreshold(set.threshold, count);
        for (; index < count; ++index) {
            set.owners[index] = set.owners[index + 1];
        }
        emit OwnerRemoved(msg.sender, owner);
    }

    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external view returns (uint256) {
        bool signed = _isSigned(ECDSA.toEthSignedMessageHash(userOpHash), userOp.signature);
        return signed ? SIG_VALIDATION_SUCCESS : SIG_VALIDATION_FAILED;
    }

    function isValidSignatureWithSender(address, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4)
    {
        if (AccountDomain.isProbe(hash, signature)) return AccountDomain.PROBE_REPLY;
        (bytes32 digest, bytes calldata signatures) = AccountDomain.unwrap(msg.sender, hash, signature);
        return digest != 0 && _isSigned(digest, signatures) ? ERC1271_VALID : ERC1271_INVALID;
    }

    /// @notice Checks signatures over the EIP-191 form of `hash` against the owner set in `data`, and reads no storage.
    /// @dev The caller must have bound `hash` to an account and a chain.
    function validateSignatureWithData(bytes32 hash, bytes calldata signature, bytes calldata data)
        external
        view
        returns (bool)
    {
        (uint256 threshold_, address[] memory owners) = _decodeOwners(data);
        bytes32 digest = ECDSA.toEthSignedMessageHash(hash);
        return OwnerSignatures.meetThreshold(owners, threshold_, msg.sender, digest, signature);
    }

    function threshold(address account) external view returns (uint256) {
        return _sets[account].threshold;
    }

    function ownerCount(address account) external view returns (uint256) {
        return _sets[account].count;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_VALIDATOR || moduleTypeId == MODULE_TYPE_STATELESS_VALIDATOR;
    }

    function isInitialized(address account) public view returns (bool) {
        return _sets[account].threshold != 0;
    }

    function getOwners(address account) public view returns (address[] memory owners) {
        OwnerSet storage set = _sets[account];
        owners = new address[](set.count);
        for (uint256 i; i < owners.length; ++i) {
            owners[i] = set.owners[i];
        }
    }

    function _fill(OwnerSet storage set, uint256 threshold_, address[] memory owners) private {
        for (uint256 i; i < owners.length; ++i) {
            _append(set, owners[i]);
        }
        _setThreshold(set, threshold_);
    }

    function _append(OwnerSet storage set, address owner) private {
        // The designator of an EIP-7702 EOA is 23 bytes long.
        if (owner <= SENTINEL || (owner == msg.sender && owner.code.length != 23)) revert InvalidOwner(owner);
        if (set.count == MAX_OWNERS) revert TooManyOwners(MAX_OWNERS);
        set.owners[set.count++] = owner;
        emit OwnerAdded(msg.sender, owner);
    }

    function _setThreshold(OwnerSet storage set, uint256 threshold_) private {
        if (threshold_ == 0 || threshold_ > set.count) revert InvalidThreshold(threshold_, set.count);
        set.threshold = uint8(threshold_);
        emit ThresholdSet(msg.sender, threshold_);
    }

    function _callersSet() private view returns (OwnerSet storage) {
        if (!isInitialized(msg.sender)) revert NotInitialized(msg.sender);
        return _sets[msg.sender];
    }

    /// @return index The count of owners if `owner` is not among them.
    function _indexOf(OwnerSet storage set, address owner) private view returns (uint256 index) {
        while (index < set.count && set.owners[index] != owner) ++index;
    }

    function _isSigned(bytes32 digest, bytes calldata signatures) private view returns (bool) {
        return OwnerSignatures.meetThreshold(
            getOwners(msg.sender), _sets[msg.sender].threshold, msg.sender, digest, signatures
        );
    }

    function _decodeOwners(bytes calldata data) private pure returns (uint256 threshold_, address[] memory owners) {
        if (data.length == 32) {
            (threshold_, owners) = (1, new address[](1));
            owners[0] = AbiSlice.addressAt(data, 0);
        } else {
            if (data.length < 96 || AbiSlice.wordAt(data, 1) != 64) revert MalformedOwnerData();
            (uint256 count, bytes calldata words) = AbiSlice.arrayAt(data, 1);
            (threshold_, owners) = (AbiSlice.wordAt(data, 0), new address[](count));
            for (uint256 i; i < count; ++i) {
                owners[i] = AbiSlice.addressAt(words, i);
            }
        }
        _requireValidSet(threshold_, owners);
    }

    function _requireValidSet(uint256 threshold_, address[] memory owners) private pure {
        if (owners.length > MAX_OWNERS) revert TooManyOwners(MAX_OWNERS);
        if (threshold_ == 0 || threshold_ > owners.length) revert InvalidThreshold(threshold_, owners.length);
        if (owners[0] <= SENTINEL) revert InvalidOwner(owners[0]);
        for (uint256 i = 1; i < owners.length; ++i) {
            if (owners[i] <= owners[i - 1]) revert OwnersNotAscending(owners[i]);
        }
    }
}

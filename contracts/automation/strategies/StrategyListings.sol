// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP7702Utils} from "@openzeppelin/contracts/account/utils/EIP7702Utils.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

/// @notice The open list of strategies. A listing says who is paid and which code runs, not that the code is safe.
abstract contract StrategyListings is ReentrancyGuardTransient {
    /// @param developer Earns the fee, and alone may change the listing. Zero if the strategy is not listed.
    /// @param fee In wei, for each run.
    /// @param codeHash Fixed by the first listing.
    struct StrategyListing {
        address developer;
        uint96 fee;
        bytes32 codeHash;
    }

    mapping(address strategy => StrategyListing) private _listings;

    event StrategyUpdated(address indexed strategy, address indexed developer, uint96 fee, bytes32 codeHash);

    error StrategyHasNoCode(address strategy);
    /// @notice The address is an EOA under EIP-7702, so its key can swap the code at any time.
    error StrategyIsDelegation(address strategy);
    error DeveloperRequired();
    error NotTheDeveloper(address strategy, address developer);
    error StrategyNotListed(address strategy);
    error StrategyCodeChanged(address strategy, bytes32 listedHash, bytes32 currentHash);

    /// @notice Lists a strategy, which anyone may do once. After that its developer uses this to name a successor.
    /// @dev Fees that have accrued stay with whoever earned them.
    function updateStrategy(address strategy, address dev) external nonReentrant {
        if (_listings[strategy].developer != address(0)) _requireDeveloper(strategy);
        _list(strategy, dev);
    }

    /// @notice Sets what each run earns the developer, as far as the account's cap allows.
    function setStrategyFee(address strategy, uint96 fee) external nonReentrant {
        _requireDeveloper(strategy);
        StrategyListing storage listing = _listings[strategy];
        listing.fee = fee;
        emit StrategyUpdated(strategy, msg.sender, fee, listing.codeHash);
    }

    function getStrategy(address strategy) external view returns (StrategyListing memory) {
        return _listings[strategy];
    }

    function _list(address strategy, address developer) internal {
        if (developer == address(0)) revert DeveloperRequired();
        StrategyListing storage listing = _listings[strategy];
        if (listing.developer == address(0)) {
            if (strategy.code.length == 0) revert StrategyHasNoCode(strategy);
            if (EIP7702Utils.fetchDelegate(strategy) != address(0)) revert StrategyIsDelegation(strategy);
            listing.codeHash = strategy.codehash;
        }
        listing.developer = developer;
        emit StrategyUpdated(strategy, developer, listing.fee, listing.codeHash);
    }

    /// @dev A contract that destroys itself in the transaction that creates it can come back with other code.
    function _requireListed(address strategy) internal view returns (StrategyListing memory listing) {
        listing = _listings[strategy];
        if (listing.developer == address(0)) revert StrategyNotListed(strategy);
        if (listing.codeHash != strategy.codehash) {
            revert StrategyCodeChanged(strategy, listing.codeHash, strategy.codehash);
        }
    }

    function _requireDeveloper(address strategy) private view {
        address developer = _listings[strategy].developer;
        if (developer == address(0)) revert StrategyNotListed(strategy);
        if (msg.sender != developer) revert NotTheDeveloper(strategy, developer);
    }
}

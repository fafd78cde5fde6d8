// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What a payer agrees to. Terms never change, and a request's id commits to them.
struct Terms {
    address payee;
    /// @dev The first second. For a subscription it starts the periods, and zero stands for the moment of approval.
    uint48 validAfter;
    /// @dev The last second.
    uint48 validUntil;
    /// @dev Zero for the native coin.
    address token;
    /// @dev In seconds. Zero for a one-time request.
    uint48 period;
    /// @dev The most that one collection takes from the payer.
    uint256 amount;
}

/// @dev The last two are never stored. `Lapsed` is an approval from an earlier epoch.
enum Status {
    Unknown,
    Pending,
    Approved,
    Rejected,
    Cancelled,
    Completed,
    Lapsed,
    Expired
}

/// @notice Who pays for the payee's user operations. By default nobody does.
struct GasBudget {
    /// @dev Wei that the payer still allows.
    uint128 allowance;
    /// @dev Wei that the payer has been sent for this purpose, and that is not used yet.
    uint128 prepaid;
    /// @dev A paymaster that the payer trusts not to charge it.
    address sponsor;
}

struct PaymentRequest {
    Terms terms;
    Status status;
    /// @dev Whether the payee lets anyone collect for it.
    bool isOpen;
    uint32 epoch;
    /// @dev When the first period starts. Set on approval.
    uint48 start;
    /// @dev The start of the first period that follows the last collection.
    uint48 dueAt;
    GasBudget gasBudget;
}

/// @notice A request as the views give it, with its present status.
struct RequestView {
    address payer;
    uint256 id;
    PaymentRequest request;
}

/// @notice The argument of `setRequestSession`.
struct RequestData {
    /// @dev If false, the request waits for `approveRequest`.
    bool isApproved;
    uint48 validUntil;
    uint48 validAfter;
    uint256 maxAmount;
    /// @dev The payee.
    address receiver;
    address tokenAddr;
}

/// @notice The argument of `setRecurringRequestSession`.
struct RecurringRequest {
    /// @dev If false, the request waits for `approveRecurringRequest`.
    bool isApproved;
    uint256 allowedAmount;
    /// @dev In seconds.
    uint48 timePeriod;
    /// @dev The last second: a timestamp, not a duration.
    uint48 timeLimit;
    /// @dev When the first period starts, or zero for the moment of approval.
    uint48 nextInterval;
    /// @dev The payee.
    address receiver;
    address tokenAddr;
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

/// @notice Has an ERC-7579 account make a call, for one of its executors.
/// @dev The account does whatever it is told, so each executor must confine the targets itself.
library AccountOrders {
    /// @notice Stands for the chain's own coin, where a token is asked for.
    address internal constant NATIVE = address(0);
    bytes32 private constant SINGLE_CALL = 0;

    /// @notice The token returned false.
    error TransferRefused(address token);
    /// @notice The account's balance did not fall by the amount. The token takes a fee on top, or moved nothing.
    error WrongAmountMoved(address token, uint256 expected, uint256 balanceBefore, uint256 balanceAfter);

    /// @dev A failure is passed on, as the account reports it.
    function call(address account, address target, uint256 value, bytes memory data) internal returns (bytes memory) {
        return IERC7579Execution(account).executeFromExecutor(SINGLE_CALL, abi.encodePacked(target, value, data))[0];
    }

    /// @notice Takes exactly `amount` from the account. If the token deducts a fee, the recipient gets less.
    /// @param to Not the account itself.
    function pay(address account, address token, address to, uint256 amount) internal {
        if (token == NATIVE) {
            call(account, to, amount, "");
            return;
        }
        uint256 balanceBefore = IERC20(token).balanceOf(account);
        bytes memory reply = call(account, token, 0, abi.encodeCall(IERC20.transfer, (to, amount)));
        if (reply.length != 0 && uint256(bytes32(reply)) != 1) revert TransferRefused(token);
        uint256 balanceAfter = IERC20(token).balanceOf(account);
        if (balanceAfter + amount != balanceBefore) {
            revert WrongAmountMoved(token, amount, balanceBefore, balanceAfter);
        }
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";

/// @dev Uniswap v3 has two routers, whose `exactInput` differs by a deadline. Some chains have only the second.
enum RouterKind {
    SwapRouter,
    SwapRouter02
}

/// @param path Uniswap v3's `tokenIn(20) ‖ {fee(3) ‖ token(20)}+`.
struct SwapRoute {
    address router;
    RouterKind kind;
    bytes path;
}

using UniswapSwap for SwapRoute global;

/// @notice Has an account swap on Uniswap v3, with an allowance that lasts only for the swap.
/// @dev The router's own checks and reply are not relied on: both amounts are measured on the account's balances.
library UniswapSwap {
    struct RouterInput {
        bytes path;
        address recipient;
        uint256 deadline;
        uint256 amountIn;
        uint256 amountOutMinimum;
    }

    struct Router02Input {
        bytes path;
        address recipient;
        uint256 amountIn;
        uint256 amountOutMinimum;
    }

    uint256 private constant TOKEN_LENGTH = 20;
    uint256 private constant HOP_LENGTH = 23;

    /// @notice The path is not whole hops, or it ends in the token that it starts with.
    error MalformedSwapPath();
    error NotAContract(address target);
    /// @notice The token takes a fee on top, or the router took more than it was allowed.
    error SwapSpentTooMuch(uint256 spent, uint256 amountIn);
    error SwapReturnedTooLittle(uint256 received, uint256 minimum);
    error AllowanceLeftOver(address token, uint256 allowance);

    /// @notice Reverts for a route that could not swap, or that would have the account call itself or its modules.
    function requireValid(SwapRoute memory self, address account) internal view {
        uint256 length = self.path.length;
        if (length <= TOKEN_LENGTH || (length - TOKEN_LENGTH) % HOP_LENGTH != 0) revert MalformedSwapPath();
        if (self.tokenIn() == self.tokenOut()) revert MalformedSwapPath();
        if (self.tokenOut().code.length == 0) revert NotAContract(self.tokenOut());
        _requireCallable(account, self.router);
        _requireCallable(account, self.tokenIn());
    }

    /// @dev An allowance that the account had given the router before is gone afterwards.
    /// @param amountIn Above zero, which SwapRouter02 reads as its own balance.
    /// @param callAs Makes a call as the account, and reverts if that fails.
    /// @return received What the account's balance of the last token rose by.
    function swap(
        SwapRoute memory self,
        address account,
        uint256 amountIn,
        uint256 minimumOut,
        function(address, address, uint256, bytes memory) internal returns (bytes memory) callAs
    ) internal returns (uint256 received) {
        IERC20 sold = IERC20(self.tokenIn());
        uint256 soldBefore = sold.balanceOf(account);
        received = IERC20(self.tokenOut()).balanceOf(account);

        _clearAllowance(self, account, callAs);
        callAs(account, address(sold), 0, abi.encodeCall(IERC20.approve, (self.router, amountIn)));
        callAs(account, self.router, 0, _exactInput(self, account, amountIn, minimumOut));
        _clearAllowance(self, account, callAs);

        uint256 spent = Math.saturatingSub(soldBefore, sold.balanceOf(account));
        if (spent > amountIn) revert SwapSpentTooMuch(spent, amountIn);
        received = Math.saturatingSub(IERC20(self.tokenOut()).balanceOf(account), received);
        if (received < minimumOut) revert SwapReturnedTooLittle(received, minimumOut);
    }

    function tokenIn(SwapRoute memory self) internal pure returns (address) {
        return address(bytes20(self.path));
    }

    function tokenOut(SwapRoute memory self) internal pure returns (address) {
        return address(bytes20(LibBytes.slice(self.path, self.path.length - TOKEN_LENGTH)));
    }

    /// @dev Only where there is one: some tokens refuse to approve zero, and others to change an allowance otherwise.
    function _clearAllowance(
        SwapRoute memory self,
        address account,
        function(address, address, uint256, bytes memory) internal returns (bytes memory) callAs
    ) private {
        IERC20 sold = IERC20(self.tokenIn());
        if (sold.allowance(account, self.router) == 0) return;
        callAs(account, address(sold), 0, abi.encodeCall(IERC20.approve, (self.router, 0)));
        uint256 left = sold.allowance(account, self.router);
        if (left != 0) revert AllowanceLeftOver(address(sold), left);
    }

    function _requireCallable(address account, address target) private view {
        if (target.code.length == 0) revert NotAContract(target);
        ProtectedTargets.requireOrdinary(account, target);
        ProtectedTargets.requireNoModule(account, target);
    }

    function _exactInput(SwapRoute memory self, address account, uint256 amountIn, uint256 minimumOut)
        private
        view
        returns (bytes memory)
    {
        return self.kind == RouterKind.SwapRouter
            ? abi.encodeWithSignature(
                "exactInput((bytes,address,uint256,uint256,uint256))",
                RouterInput(self.path, account, block.timestamp, amountIn, minimumOut)
            )
            : abi.encodeWithSignature(
                "exactInput((bytes,address,uint256,uint256))", Router02Input(self.path, account, amountIn, minimumOut)
            );
    }
}

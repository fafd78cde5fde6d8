// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "solady/src/tokens/ERC20.sol";

/// @notice Solady's ERC20, which anyone may mint.
contract BenchToken is ERC20 {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function name() public pure override returns (string memory) {
        return "Bench Token";
    }

    function symbol() public pure override returns (string memory) {
        return "BENCH";
    }
}

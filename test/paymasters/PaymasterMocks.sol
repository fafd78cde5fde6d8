// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "solady/src/tokens/ERC20.sol";
import {SignatureCheckerLib} from "solady/src/utils/SignatureCheckerLib.sol";

/// @notice A token with both forms of `permit`, whose `transfer` can be made to go wrong.
contract GasToken is ERC20 {
    enum Fault {
        None,
        Reverts,
        MovesAndReturnsFalse,
        BurnsAllGas,
        FeeOnTop,
        UsesNearlyAllGas
    }

    Fault public fault;

    error Frozen();

    function setFault(Fault newFault) external {
        fault = newFault;
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    /// @dev Like USDC, it does not read the clock for a permit without an end.
    function permit(address holder, address spender, uint256 value, uint256 deadline, bytes calldata signature)
        external
    {
        if (deadline != type(uint256).max && block.timestamp > deadline) revert PermitExpired();
        bytes32 typeHash =
            keccak256("Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)");
        bytes32 structHash = keccak256(abi.encode(typeHash, holder, spender, value, nonces(holder), deadline));
        bytes32 digest = keccak256(abi.encodePacked(hex"1901", DOMAIN_SEPARATOR(), structHash));
        if (!SignatureCheckerLib.isValidERC1271SignatureNow(holder, digest, signature)) revert InvalidPermit();
        _incrementNonce(holder);
        _approve(holder, spender, value);
    }

    function transfer(address to, uint256 amount) public override returns (bool) {
        if (fault == Fault.Reverts) revert Frozen();
        if (fault == Fault.FeeOnTop) _burn(msg.sender, 1);
        super.transfer(to, amount);
        while (fault == Fault.BurnsAllGas || (fault == Fault.UsesNearlyAllGas && gasleft() > 2000)) {}
        return fault != Fault.MovesAndReturnsFalse;
    }

    function name() public pure override returns (string memory) {
        return "Gas";
    }

    function symbol() public pure override returns (string memory) {
        return "GAS";
    }
}

contract GasBurner {
    function burn(uint256 amount, bool thenRevert) external view {
        uint256 end = gasleft() - amount;
        while (gasleft() > end) {}
        assert(!thenRevert);
    }
}

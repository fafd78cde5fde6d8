// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {SignatureCheckerLib} from "solady/src/utils/SignatureCheckerLib.sol";

/// @notice A token with both forms of `permit`, whose `transfer` can be made to go wrong.
contract GasToken is ERC20Permit {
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
    error InvalidPermit();

    constructor() ERC20("Gas", "GAS") ERC20Permit("Gas") {}

    function setFault(Fault newFault) external {
        fault = newFault;
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    /// @dev It does not read the clock for a permit without an end.
    function permit(address holder, address spender, uint256 value, uint256 deadline, bytes calldata signature)
        external
    {
        if (deadline != type(uint256).max && block.timestamp > deadline) revert InvalidPermit();
        bytes32 typeHash =
            keccak256("Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)");
        bytes32 structHash = keccak256(abi.encode(typeHash, holder, spender, value, _useNonce(holder), deadline));
        bytes32 digest = _hashTypedDataV4(structHash);
        if (!SignatureCheckerLib.isValidERC1271SignatureNow(holder, digest, signature)) revert InvalidPermit();
        _approve(holder, spender, value);
    }

    function transfer(address to, uint256 amount) public override returns (bool) {
        if (fault == Fault.Reverts) revert Frozen();
        if (fault == Fault.FeeOnTop) _burn(msg.sender, 1);
        super.transfer(to, amount);
        while (fault == Fault.BurnsAllGas || (fault == Fault.UsesNearlyAllGas && gasleft() > 2000)) {}
        return fault != Fault.MovesAndReturnsFalse;
    }
}

contract GasBurner {
    function burn(uint256 amount, bool thenRevert) external view {
        uint256 end = gasleft() - amount;
        while (gasleft() > end) {}
        assert(!thenRevert);
    }
}

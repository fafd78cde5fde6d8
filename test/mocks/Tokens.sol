// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An ERC-20 token with one of the quirks found in the wild.
contract QuirkyToken {
    enum Quirk {
        None,
        ReturnsNothing,
        ReturnsFalse,
        NeedsZeroAllowanceFirst,
        SixDecimals,
        FeeFromAmount,
        FeeOnTop
    }

    Quirk public immutable QUIRK;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;

    error Refused();

    constructor(Quirk quirk) {
        QUIRK = quirk;
    }

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return _answer(_move(msg.sender, to, amount));
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        if (from != msg.sender) allowance[from][msg.sender] -= amount;
        return _answer(_move(from, to, amount));
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        bool blocked = QUIRK == Quirk.NeedsZeroAllowanceFirst && amount != 0 && allowance[msg.sender][spender] != 0;
        if (!blocked) allowance[msg.sender][spender] = amount;
        return _answer(!blocked);
    }

    function increaseAllowance(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] += amount;
        return _answer(true);
    }

    function decimals() external view returns (uint8) {
        return QUIRK == Quirk.SixDecimals ? 6 : 18;
    }

    function _move(address from, address to, uint256 amount) private returns (bool) {
        uint256 taken = QUIRK == Quirk.FeeOnTop ? amount + amount / 10 : amount;
        if (taken > balanceOf[from]) return false;
        balanceOf[from] -= taken;
        balanceOf[to] += QUIRK == Quirk.FeeFromAmount ? amount - amount / 10 : amount;
        return true;
    }

    function _answer(bool succeeded) private view returns (bool) {
        if (!succeeded && QUIRK != Quirk.ReturnsFalse) revert Refused();
        if (QUIRK != Quirk.ReturnsNothing) return succeeded;
        assembly {
            return(0, 0)
        }
    }
}

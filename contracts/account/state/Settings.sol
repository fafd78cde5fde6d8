// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev The one slot that the owner's operations read. From the low end: `owner(160) ‖ flags`.
type Settings is uint256;

using SettingsLib for Settings global;

/// @dev The owner field applies, in place of the owner that the code names. Zero there means no owner. Never cleared.
uint256 constant OWNER_STORED = 1 << 160;
/// @dev The account-wide list of execution hooks is not empty.
uint256 constant HAS_ACCOUNT_HOOKS = 1 << 161;
/// @dev Some selector has execution hooks.
uint256 constant HAS_SELECTOR_HOOKS = 1 << 162;
/// @dev The account-wide list of validation hooks is not empty.
uint256 constant HAS_ACCOUNT_VALIDATION_HOOKS = 1 << 163;
/// @dev An ERC-7484 registry must vouch for modules.
uint256 constant HAS_REGISTRY = 1 << 164;
/// @dev A recovery module is, or once was, installed. Other accounts are spared looking for one. Never cleared.
uint256 constant EVER_HAD_RECOVERY = 1 << 165;

library SettingsLib {
    /// @dev With a `return` statement the optimizer would not inline this.
    function has(Settings self, uint256 anyOfFlags) internal pure returns (bool result) {
        result = Settings.unwrap(self) & anyOfFlags != 0;
    }

    function withFlag(Settings self, uint256 flag, bool on) internal pure returns (Settings) {
        return Settings.wrap(on ? Settings.unwrap(self) | flag : Settings.unwrap(self) & ~flag);
    }

    function storedOwner(Settings self) internal pure returns (address) {
        return address(uint160(Settings.unwrap(self)));
    }

    function withOwner(Settings self, address owner) internal pure returns (Settings) {
        return Settings.wrap(Settings.unwrap(self) >> 160 << 160 | OWNER_STORED | uint160(owner));
    }
}

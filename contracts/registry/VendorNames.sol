// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Who may list under each vendor name. A name that was once claimed is never free again.
abstract contract VendorNames {
    /// @param holder Zero for a claimed name means that nobody can list under it.
    /// @param offeredTo Who may accept the name, or zero.
    struct Vendor {
        bool isClaimed;
        address holder;
        address offeredTo;
    }

    mapping(string name => Vendor) private _vendors;

    /// @notice `from` is zero for the first claim.
    event VendorTransferred(string vendor, address indexed from, address indexed to);
    /// @notice `to` is zero when an offer was withdrawn.
    event VendorOffered(string vendor, address indexed from, address indexed to);

    error NotVendorHolder(string vendor, address caller);
    error VendorNotOffered(string vendor, address caller);

    /// @notice Starts a handover, replacing any earlier offer. Zero withdraws it. Holder only.
    function offerVendor(string calldata vendor, address to) external {
        _requireHolder(vendor);
        _vendors[vendor].offeredTo = to;
        emit VendorOffered(vendor, msg.sender, to);
    }

    /// @notice Completes a handover. What was listed before stays as it is.
    function acceptVendor(string calldata vendor) external {
        address offeredTo = _vendors[vendor].offeredTo;
        if (offeredTo == address(0) || offeredTo != msg.sender) revert VendorNotOffered(vendor, msg.sender);
        _assignVendor(vendor, msg.sender);
    }

    function getVendor(string calldata vendor) external view returns (Vendor memory) {
        return _vendors[vendor];
    }

    function _claimOrRequireVendor(string memory vendor) internal {
        if (_vendors[vendor].isClaimed) _requireHolder(vendor);
        else _assignVendor(vendor, msg.sender);
    }

    function _assignVendor(string memory vendor, address holder) internal {
        emit VendorTransferred(vendor, _vendors[vendor].holder, holder);
        _vendors[vendor] = Vendor({isClaimed: true, holder: holder, offeredTo: address(0)});
    }

    function _requireHolder(string memory vendor) private view {
        address holder = _vendors[vendor].holder;
        if (holder == address(0) || holder != msg.sender) revert NotVendorHolder(vendor, msg.sender);
    }
}

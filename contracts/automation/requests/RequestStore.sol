// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";

import {AutomationModule} from "../AutomationModule.sol";
import {PaymentRequest, RequestView, Status, Terms} from "./PaymentRequest.sol";

/// @notice Holds the requests, and lists them.
/// @dev Each list gives at most `limit` entries from `offset` on, and its whole length.
abstract contract RequestStore is AutomationModule {
    using EnumerableSet for EnumerableSet.UintSet;

    struct Reference {
        address payer;
        uint256 id;
    }

    /// @dev The payer is the innermost key, so that ERC-7562 lets validation use the request.
    mapping(uint256 id => mapping(address payer => PaymentRequest)) internal _requests;
    mapping(address author => uint256) private _authored;
    mapping(address payer => uint256[]) private _byPayer;
    mapping(address payee => Reference[]) private _byPayee;
    /// @dev Only the payer adds to this one.
    mapping(address payer => mapping(uint32 epoch => EnumerableSet.UintSet)) internal _approved;

    error UnknownRequest(address payer, uint256 id);
    error WrongRequestStatus(uint256 id, Status status);

    function getRequest(address payer, uint256 id) public view returns (RequestView memory) {
        PaymentRequest memory request = _requests[id][payer];
        request.status = _presentStatus(payer, _requests[id][payer]);
        return RequestView(payer, id, request);
    }

    /// @notice Every request ever made of `payer`, oldest first. Anyone can add to this list.
    function getRequestsByPayer(address payer, uint256 offset, uint256 limit)
        external
        view
        returns (RequestView[] memory page, uint256 total)
    {
        total = _byPayer[payer].length;
        page = _emptyPage(total, offset, limit);
        for (uint256 i; i < page.length; ++i) {
            page[i] = getRequest(payer, _byPayer[payer][offset + i]);
        }
    }

    /// @notice Every request ever made in favour of `payee`, oldest first. Anyone can add to this list.
    function getRequestsByPayee(address payee, uint256 offset, uint256 limit)
        external
        view
        returns (RequestView[] memory page, uint256 total)
    {
        total = _byPayee[payee].length;
        page = _emptyPage(total, offset, limit);
        for (uint256 i; i < page.length; ++i) {
            Reference storage entry = _byPayee[payee][offset + i];
            page[i] = getRequest(entry.payer, entry.id);
        }
    }

    /// @notice What `payer` has approved and may still be charged for. An expired entry stays until it is cancelled.
    /// @dev A removal changes the order, so read all pages from one block.
    function getApprovedRequests(address payer, uint256 offset, uint256 limit)
        external
        view
        returns (RequestView[] memory page, uint256 total)
    {
        EnumerableSet.UintSet storage ids = _approved[payer][epochOf[payer]];
        total = ids.length();
        page = _emptyPage(total, offset, limit);
        for (uint256 i; i < page.length; ++i) {
            page[i] = getRequest(payer, ids.at(offset + i));
        }
    }

    /// @notice The id that these terms get if they are the next that `author` files. Nobody else can change it.
    function nextRequestId(address author, address payer, Terms memory terms) public view returns (uint256) {
        return uint256(keccak256(abi.encode(block.chainid, address(this), author, _authored[author], payer, terms)));
    }

    function _store(address payer, Terms memory terms) internal returns (uint256 id) {
        id = nextRequestId(msg.sender, payer, terms);
        ++_authored[msg.sender];
        PaymentRequest storage request = _requests[id][payer];
        request.terms = terms;
        request.status = Status.Pending;
        _byPayer[payer].push(id);
        _byPayee[terms.payee].push(Reference(payer, id));
    }

    function _close(address payer, uint256 id, Status status) internal {
        PaymentRequest storage request = _requests[id][payer];
        if (request.status == Status.Approved) _approved[payer][request.epoch].remove(id);
        request.status = status;
    }

    function _find(address payer, uint256 id) internal view returns (PaymentRequest storage request) {
        request = _requests[id][payer];
        if (request.status == Status.Unknown) revert UnknownRequest(payer, id);
    }

    function _findWith(address payer, uint256 id, Status wanted)
        internal
        view
        returns (PaymentRequest storage request)
    {
        request = _find(payer, id);
        Status status = _presentStatus(payer, request);
        if (status != wanted) revert WrongRequestStatus(id, status);
    }

    /// @dev It reads no clock, so validation may use it.
    function _timelessStatus(address payer, PaymentRequest storage request) internal view returns (Status status) {
        status = request.status;
        if (status == Status.Approved && request.epoch != epochOf[payer]) return Status.Lapsed;
    }

    function _isOutstanding(Status status) internal pure returns (bool) {
        return status == Status.Pending || status == Status.Approved;
    }

    function _presentStatus(address payer, PaymentRequest storage request) private view returns (Status status) {
        status = _timelessStatus(payer, request);
        if (_isOutstanding(status) && block.timestamp > request.terms.validUntil) return Status.Expired;
    }

    function _emptyPage(uint256 total, uint256 offset, uint256 limit) private pure returns (RequestView[] memory) {
        uint256 left = offset < total ? total - offset : 0;
        return new RequestView[](left < limit ? left : limit);
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC1155} from "solady/src/tokens/ERC1155.sol";
import {ERC721} from "solady/src/tokens/ERC721.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

/// @notice Something for an account to call.
contract Target {
    uint256 public stored;
    address public lastCaller;

    event RanAs(address self);

    error Refused(uint256 code);

    constructor() payable {}

    function store(uint256 value) external payable returns (uint256) {
        (stored, lastCaller) = (value, msg.sender);
        return value + 1;
    }

    function announce() external payable returns (address) {
        emit RanAs(address(this));
        return address(this);
    }

    function refuse(uint256 code) external pure {
        revert Refused(code);
    }
}

/// @notice An ERC-1271 signer whose signatures are a key's, followed by anything.
contract ContractSigner {
    address private immutable KEY;

    constructor(address key) {
        KEY = key;
    }

    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        return ECDSA.recoverCalldata(hash, signature[:65]) == KEY ? msg.sig : bytes4(0);
    }
}

contract Collectible is ERC721 {
    function safeMint(address to, uint256 id) external {
        _safeMint(to, id);
    }

    function name() public pure override returns (string memory) {}

    function symbol() public pure override returns (string memory) {}

    function tokenURI(uint256) public pure override returns (string memory) {}
}

contract Editions is ERC1155 {
    function mintOneAndMany(address to, uint256[] calldata ids) external {
        _mint(to, ids[0], 1, "");
        _batchMint(to, ids, ids, "");
    }

    function uri(uint256) public pure override returns (string memory) {}
}

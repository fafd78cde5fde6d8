// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DevToken} from "../../contracts/dev/DevToken.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {Test} from "forge-std/Test.sol";

/// @notice Takes a digest, written twice, as its signature of that digest.
contract EchoAccount is IERC1271 {
    function isValidSignature(bytes32 digest, bytes calldata signature) external pure returns (bytes4) {
        return
            keccak256(signature) == keccak256(abi.encode(digest, digest)) ? this.isValidSignature.selector : bytes4(0);
    }
}

contract DevTokenTest is Test {
    uint256 private constant KEY = 0xA11CE;
    uint256 private constant DEADLINE = 1000;
    address private constant SPENDER = address(0xB0B);

    DevToken private token = new DevToken("Test Dollar", "TUSD", 6);
    address private holder = vm.addr(KEY);

    function test_anyoneMints() public {
        vm.prank(SPENDER);
        token.mint(holder, 5);
        assertEq(token.balanceOf(holder), 5);
        assertEq(token.decimals(), 6);
    }

    function test_aKeysPermitWorksOnce() public {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(KEY, _digest(holder, 7));
        vm.warp(DEADLINE);
        token.permit(holder, SPENDER, 7, DEADLINE, v, r, s);
        assertEq(token.allowance(holder, SPENDER), 7);

        vm.expectRevert(abi.encodeWithSelector(DevToken.PermitNotSigned.selector, holder));
        token.permit(holder, SPENDER, 7, DEADLINE, v, r, s);
    }

    function test_aLatePermitIsRefused() public {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(KEY, _digest(holder, 7));
        vm.warp(DEADLINE + 1);
        vm.expectRevert(abi.encodeWithSelector(DevToken.PermitExpired.selector, DEADLINE));
        token.permit(holder, SPENDER, 7, DEADLINE, v, r, s);
    }

    function test_aContractAccountPermitsWhatItSigned() public {
        address account = address(new EchoAccount());
        bytes32 digest = _digest(account, 7);
        vm.expectRevert(abi.encodeWithSelector(DevToken.PermitNotSigned.selector, account));
        token.permit(account, SPENDER, 8, DEADLINE, abi.encode(digest, digest));

        token.permit(account, SPENDER, 7, DEADLINE, abi.encode(digest, digest));
        assertEq(token.allowance(account, SPENDER), 7);
    }

    function _digest(address owner, uint256 value) private view returns (bytes32) {
        bytes32 typeHash =
            keccak256("Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)");
        bytes32 permit = keccak256(abi.encode(typeHash, owner, SPENDER, value, token.nonces(owner), DEADLINE));
        return keccak256(abi.encodePacked("\x19\x01", token.DOMAIN_SEPARATOR(), permit));
    }
}

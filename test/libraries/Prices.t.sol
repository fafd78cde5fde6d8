// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {Prices} from "../../contracts/libraries/Prices.sol";

contract PricesTest is Test {
    function test_convertsBetweenSixEightAndEighteenDecimals() public pure {
        uint8[3] memory decimals = [6, 8, 18];
        for (uint256 i; i < 9; ++i) {
            (uint8 base, uint8 quote) = (decimals[i / 3], decimals[i % 3]);
            assertEq(Prices.baseToQuote(2 * 10 ** base, 2500.5e18, base, quote), 5001 * 10 ** quote);
            assertEq(Prices.quoteToBase(5001 * 10 ** quote, 2500.5e18, base, quote), 2 * 10 ** base);
        }
    }

    function test_roundsUpInBothDirections() public pure {
        assertEq(Prices.baseToQuote(1, 3000e18, 18, 6), 1);
        assertEq(Prices.quoteToBase(1e6, 3000e18, 18, 6), 333_333_333_333_334);
        assertEq(Prices.quoteToBase(100e6, 60_000e18, 8, 6), 166_667);
        assertEq(Prices.baseToQuote(0, 3000e18, 18, 6), 0);
    }

    function test_keepsPrecisionWhereTheProductOverflows() public pure {
        assertEq(Prices.baseToQuote(1e50, 4e18, 18, 18), 4e50);
        assertEq(Prices.quoteToBase(4e50, 4e18, 18, 18), 1e50);
    }

    function testFuzz_givesTheLeastAmountThatIsWorthAsMuch(uint96 amount, uint88 price, uint8 pair) public pure {
        vm.assume(amount != 0 && price != 0);
        uint8[3] memory decimals = [6, 8, 18];
        (uint8 base, uint8 quote) = (decimals[pair % 3], decimals[pair / 3 % 3]);
        // What the smallest unit of each token is worth, on one scale.
        uint256 baseUnit = price * 10 ** uint256(quote);
        uint256 quoteUnit = 1e18 * 10 ** uint256(base);

        uint256 quoted = Prices.baseToQuote(amount, price, base, quote);
        assertGe(quoted * quoteUnit, amount * baseUnit);
        assertLt((quoted - 1) * quoteUnit, amount * baseUnit);
        uint256 bought = Prices.quoteToBase(amount, price, base, quote);
        assertGe(bought * baseUnit, amount * quoteUnit);
        assertLt((bought - 1) * baseUnit, amount * quoteUnit);
    }
}

// SPDX-License-Identifier: MIT
// The least that an ERC-4337 account with one key can do: `ecrecover` and a call, with no proxy and no storage.
// It is a yardstick. It cannot receive a plain transfer, pay for its own gas, sign a message or change its owner.
object "FloorFactory" {
    code {
        datacopy(0, dataoffset("Factory"), datasize("Factory"))
        return(0, datasize("Factory"))
    }

    // Its calldata is the owner, as one word.
    object "Factory" {
        code {
            datacopy(0, dataoffset("Creation"), datasize("Creation"))
            mstore(datasize("Creation"), calldataload(0))
            mstore(0, create2(0, 0, add(datasize("Creation"), 32), 0))
            return(0, 32)
        }

        object "Creation" {
            code {
                codecopy(0, sub(codesize(), 32), 32)
                let owner := mload(0)
                datacopy(0, dataoffset("Account"), datasize("Account"))
                setimmutable(0, "owner", owner)
                return(0, datasize("Account"))
            }

            object "Account" {
                code {
                    if xor(caller(), 0x71727De22E5E9d8BAf0edAc6f37da032) { revert(0, 0) }

                    // `validateUserOp`. An ERC-2098 signature of the bare hash ends the calldata.
                    if eq(shr(224, calldataload(0)), 0x19822f7c) {
                        let yParityAndS := calldataload(sub(calldatasize(), 32))
                        mstore(0, calldataload(36))
                        mstore(32, add(27, shr(255, yParityAndS)))
                        mstore(64, calldataload(sub(calldatasize(), 64)))
                        mstore(96, shr(1, shl(1, yParityAndS)))
                        pop(staticcall(gas(), 1, 0, 128, 0, 32))
                        mstore(0, iszero(eq(mload(0), loadimmutable("owner"))))
                        return(0, 32)
                    }

                    // Anything else is a list of `value(10) ‖ length(2) ‖ to(20) ‖ data`.
                    for { let offset := 0 } lt(offset, calldatasize()) {} {
                        let head := calldataload(offset)
                        let length := and(shr(160, head), 0xffff)
                        offset := add(offset, 32)
                        calldatacopy(0, offset, length)
                        if iszero(call(gas(), head, shr(176, head), 0, length, 0, 0)) { revert(0, 0) }
                        offset := add(offset, length)
                    }
                }
            }
        }
    }
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEmailVerifier, VerifiedEmail} from "../../../interfaces/IEmailVerifier.sol";
import {EmailSignals, ZkEmailEvidence} from "./EmailSignals.sol";
import {Groth16, VerifyingKey} from "./Groth16.sol";
import {LibString} from "solady/src/utils/LibString.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";

/// @notice Checks ZK Email proofs. It has no owner and starts with no key: anyone registers one, and an account picks
/// one by its hash.
/// @dev Whoever knows the secrets of a key's setup can prove anything under it, any nullifier included. So an answer
/// means something only to an account that chose that circuit, and must never touch another account's state.
contract ZkEmailVerifier is IEmailVerifier {
    /// @dev Each key is the code of a contract, which is cheaper to write and to read than storage.
    mapping(bytes32 circuit => address) private _keys;

    event CircuitRegistered(bytes32 indexed circuit);

    error UnknownCircuit(bytes32 circuit);

    /// @notice Stores a key for good. Registering it again changes nothing.
    /// @return circuit `keccak256(abi.encode(key))`.
    function registerCircuit(VerifyingKey memory key) external returns (bytes32 circuit) {
        bytes memory encoded = abi.encode(key);
        circuit = keccak256(encoded);
        if (isRegistered(circuit)) return circuit;
        Groth16.checkKey(key, EmailSignals.COUNT);
        _keys[circuit] = SSTORE2.write(encoded);
        emit CircuitRegistered(circuit);
    }

    /// @inheritdoc IEmailVerifier
    /// @param evidence `abi.encode(ZkEmailEvidence)`.
    function verifyEmail(bytes32 circuit, bytes calldata evidence) external view returns (VerifiedEmail memory) {
        ZkEmailEvidence memory email = abi.decode(evidence, (ZkEmailEvidence));
        Groth16.checkProof(verifyingKey(circuit), email.proof, EmailSignals.toSignals(email));
        return VerifiedEmail({
            domain: LibString.lower(email.domain),
            keyHash: email.keyHash,
            nullifier: email.nullifier,
            sender: email.accountSalt,
            invitation: email.isCodeExist ? email.accountSalt : bytes32(0),
            command: email.command
        });
    }

    function isRegistered(bytes32 circuit) public view returns (bool) {
        return _keys[circuit] != address(0);
    }

    function verifyingKey(bytes32 circuit) public view returns (VerifyingKey memory) {
        if (!isRegistered(circuit)) revert UnknownCircuit(circuit);
        return abi.decode(SSTORE2.read(_keys[circuit]), (VerifyingKey));
    }
}

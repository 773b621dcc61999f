// Package compat says what happens between two versions of a protocol.
//
// [Transcode] rewrites a PDU for another version. [Check] says what a receiver
// does with the bytes as they are. [Diff] compares two PDUs by meaning. [Changes]
// lists the differences between two versions, and [Detect] finds the versions that
// could have sent some traffic. Each reports a [Finding] under one of the [Rules].
//
// Everything is safe for concurrent use, except a [Detector].
//
// # The plan
//
// What differs between two versions is worked out from their schemas once, not
// for each PDU. The result is the plan of a [Pair], and each job walks it. The
// name of a source file starts with its job: plan, transcode, check, changes,
// diff or detect.
//
// The two versions of a pair are its source and its target. The plan has a tree
// for each message, and each node of the tree is a place: the message itself, an
// IE, a field, or the entries of a list. A place holds the type that each version
// has there, the mapping from the values of one to those of the other, and the
// change requests that explain any difference. Four facts about a place let the
// jobs skip work:
//
//   - sameBytes: a value means the same in both versions as it stands, with all
//     that it holds. Most messages are like this, and are passed on untouched.
//   - copyable: the two types also have one layout, so a decoded value can be
//     copied into the target's PDU without being looked at.
//   - reshaped: at this level the same value takes other bits, as when a range
//     starts at another number.
//   - foundInPlace: nothing in front of the value can shift it, so the receiver
//     looks for it in the octets where the sender put it.
//
// Two types that are written differently may have the same bits (plan_bits.go), and a
// name may have moved within its message (plan_moves.go). Any other new name is a doubt,
// which each job reports as open.
//
// A place is guarded if a request that lost it would change what is broadcast, or
// where. The protocol's profile says which those are.
package compat

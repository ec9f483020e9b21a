// Package binaryot makes random 1-of-2 oblivious transfers (OTs) between two parties, from 128 base OTs.
// [Receiver] and [Sender] extend those by IKNP. [SoftReceiver] and [SoftSender] do so by SoftSpokenOT,
// with a quarter of the bytes. The package does no I/O: the caller carries its messages.
//
// # Security
//
// The base OTs and IKNP are layers 1 and 2 of package ot, which states the assumptions and the timing
// caveat. SoftSpokenOT is under the same ones.
package binaryot

import "github.com/pcsyncbb/pcsyncbb/crypto/tccr"

const (
	keySize = tccr.Size
	// MaxRows is the most OTs that are made at once. It is a power of two.
	MaxRows = 1 << 12
)

// A Workspace is the scratch memory of one batch.
type Workspace struct {
	columns    [MaxRows * keySize]byte
	rows, keys [2][MaxRows * keySize]byte
	// Choices has room for a column of choice bits.
	Choices [MaxRows / 8]byte
}

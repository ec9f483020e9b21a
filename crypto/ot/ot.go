// Package ot makes random 1-of-d oblivious transfers (OTs) between two parties.
// Each gives the [Sender] keys K_0..K_{d-1}, and the [Receiver] a uniform choice c
// and the key K_c. The package does no I/O: the caller carries its messages.
//
//	Receiver                   Sender
//	NewReceiver  -- offer -->  NewSender
//	Accept       <- answer --
//	Extend       -- matrix ->  Extend      (any number of times, in one order)
//
// # Security
//
// Both parties are assumed to follow the protocol (semi-honest), over a private,
// authenticated link. Then the sender learns nothing of c, and the receiver nothing
// of the other keys; d and the number of OTs are public. Malformed messages are
// refused, but a receiver that crafts a well-formed matrix can learn every key.
//
// There are three layers:
//
//  1. 128 base OTs after Chou and Orlandi (Latincrypt 2015), which assume that
//     computational Diffie-Hellman is hard on secp256k1, with SHA-2 as a random oracle.
//  2. The extension of Ishai, Kilian, Nissim and Petrank (IKNP, Crypto 2003), which
//     makes 1-of-2 OTs under the assumptions of packages prg and tccr.
//  3. One 1-of-d OT from ⌈log₂ d⌉ of those, after Naor and Pinkas (STOC 1999).
//
// Layers 1 and 2 are in internal/crypto/binaryot.
//
// Layer 1 is not constant time: gnark-crypto's curve arithmetic branches on its
// operands, and tables of multiples are indexed by secret digits. Each scalar serves
// one setup only, but code that shares the processor could learn it by watching the
// cache. Layers 2 and 3 neither branch on a key or a choice nor index by one.
package ot

import (
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/binaryot"
)

const (
	keySize   = tccr.Size
	maxBits   = 16 // of a choice
	maxDomain = 1 << maxBits
	maxKeys   = 1 << 26 // that one call may offer: 1 GiB
)

// Chosen is the receiver's side of a list of OTs.
type Chosen struct {
	Choices []int  // c for each OT, exactly uniform in 0..d-1
	Keys    []byte // K_c for each OT, 16 bytes each
}

// Offered is the sender's side of a list of OTs.
type Offered struct {
	Keys []byte // K_i of OT j is the 16 bytes at offset 16·(j·d + i)
}

// A Receiver is the choosing end of one pair. It is not safe for concurrent use.
type Receiver struct {
	envelopes []byte // the base OTs' last message, until it is sent
	iknp      binaryot.Receiver
	choices   *prg.Stream
	number    uint64 // of the next batch's first OT
}

// A Sender is the end of one pair that has all keys. It is not safe for concurrent use.
type Sender struct {
	iknp   binaryot.Sender
	number uint64 // of the next batch's first OT
}

// NewReceiver starts a pair and returns the offer for [NewSender].
// Its secrets come from random, which is normally crypto/rand.Reader.
func NewReceiver(random io.Reader) (r *Receiver, offer []byte, err error) {
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: %w", err)
	}
	iknp, offer := binaryot.NewReceiver(key.Stream(0))
	return &Receiver{iknp: iknp, choices: key.Stream(1)}, offer, nil
}

// NewSender joins the pair that offer starts and returns the answer for [Receiver.Accept].
// Its secrets come from random, which is normally crypto/rand.Reader.
func NewSender(random io.Reader, offer []byte) (s *Sender, answer []byte, err error) {
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: %w", err)
	}
	iknp, answer, err := binaryot.NewSender(key.Stream(0), key.Stream(1), offer)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: offer: %w", err)
	}
	return &Sender{iknp: iknp}, answer, nil
}

// Accept completes the setup, once. After an error the receiver is unchanged.
func (r *Receiver) Accept(answer []byte) error {
	if r.iknp.Ready() {
		return errors.New("ot: an answer was already accepted")
	}
	envelopes, err := r.iknp.Accept(answer)
	if err != nil {
		return fmt.Errorf("ot: answer: %w", err)
	}
	r.envelopes = envelopes
	return nil
}

// Extend makes count 1-of-d OTs. The matrix goes to [Sender.Extend], which must see
// the same d and count, and the matrices in the order they were made. A matrix has
// 16 bytes for each 1-of-2 OT, rounded up to a whole KiB. The first that is not empty
// has 32 KiB more, which finish the base OTs.
//
// With d = 1 there is nothing to hide from either party: the matrix is empty, and
// every key is zero, so it is no secret from anyone else.
//
// Extend panics before [Receiver.Accept], or unless 1 ≤ d ≤ 65536, count ≥ 1 and
// d·count ≤ 2²⁶.
func (r *Receiver) Extend(d, count int) (got Chosen, matrix []byte) {
	if !r.iknp.Ready() {
		panic("ot: Extend called before Accept")
	}
	if err := checkShape(d, count); err != nil {
		panic(err)
	}
	got = Chosen{Choices: make([]int, count), Keys: make([]byte, count*keySize)}
	if d == 1 {
		return got, nil
	}
	for j := range got.Choices {
		got.Choices[j] = r.choices.Below(d)
	}
	depth := choiceBits(d)
	matrix = make([]byte, len(r.envelopes)+binaryot.MatrixSize(count*depth))
	body := matrix[copy(matrix, r.envelopes):]
	r.envelopes = nil
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < count; from += batchSize {
		to := min(from+batchSize, count)
		part := body[binaryot.MatrixSize(from*depth):binaryot.MatrixSize(to*depth)]
		r.batch(w, got.Keys[from*keySize:to*keySize], part, got.Choices[from:to], depth)
	}
	return got, matrix
}

// Extend is the other side of [Receiver.Extend], with the same limits on d and count.
// After an error the sender is unchanged.
func (s *Sender) Extend(d, count int, matrix []byte) (Offered, error) {
	if err := checkShape(d, count); err != nil {
		return Offered{}, err
	}
	depth := choiceBits(d)
	want := binaryot.MatrixSize(count * depth)
	if !s.iknp.Ready() && d > 1 {
		want += binaryot.EnvelopesSize
	}
	if len(matrix) != want {
		return Offered{}, fmt.Errorf("ot: matrix has %d bytes, but %d 1-of-%d transfers take %d", len(matrix), count, d, want)
	}
	keys := make([]byte, count*d*keySize)
	if d == 1 {
		return Offered{Keys: keys}, nil
	}
	if !s.iknp.Ready() {
		s.iknp.Open(matrix[:binaryot.EnvelopesSize])
		matrix = matrix[binaryot.EnvelopesSize:]
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < count; from += batchSize {
		to := min(from+batchSize, count)
		part := matrix[binaryot.MatrixSize(from*depth):binaryot.MatrixSize(to*depth)]
		s.batch(w, keys[from*d*keySize:to*d*keySize], part, d)
	}
	return Offered{Keys: keys}, nil
}

func checkShape(d, count int) error {
	if d < 1 || d > maxDomain {
		return fmt.Errorf("ot: cannot choose among %d keys; use 1 to %d", d, maxDomain)
	}
	if count < 1 || count > maxKeys/d {
		return fmt.Errorf("ot: cannot make %d 1-of-%d transfers at once; ask for 1 to %d", count, d, maxKeys/d)
	}
	return nil
}

// choiceBits returns ⌈log₂ d⌉.
func choiceBits(d int) int { return bits.Len(uint(d - 1)) }

// Format prints a placeholder in place of the choices and keys.
func (Chosen) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "ot.Chosen(redacted)") }

// Format prints a placeholder in place of the keys.
func (Offered) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "ot.Offered(redacted)") }

// Format prints a placeholder in place of the receiver's state.
func (Receiver) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "ot.Receiver(redacted)") }

// Format prints a placeholder in place of the sender's state.
func (Sender) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "ot.Sender(redacted)") }

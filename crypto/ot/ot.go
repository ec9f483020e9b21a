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
// [SoftReceiver] and [SoftSender] make only 1-of-2 OTs, with a quarter of the bytes. In place of
// layer 2 they have SoftSpokenOT (Roy, Crypto 2022), under the same assumptions.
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
	base      *baseSender // nil once the answer is accepted
	envelopes []byte      // the base OTs' last message, until it is sent
	iknp      iknpReceiver
	choices   *prg.Stream
	number    uint64 // of the next batch's first OT
}

// A Sender is the end of one pair that has all keys. It is not safe for concurrent use.
type Sender struct {
	base   *baseChooser // nil once the envelopes have come
	iknp   iknpSender
	number uint64 // of the next batch's first OT
}

// NewReceiver starts a pair and returns the offer for [NewSender].
// Its secrets come from random, which is normally crypto/rand.Reader.
func NewReceiver(random io.Reader) (r *Receiver, offer []byte, err error) {
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: %w", err)
	}
	base, offer := newBaseSender(key.Stream(0))
	return &Receiver{base: base, choices: key.Stream(1)}, offer, nil
}

// NewSender joins the pair that offer starts and returns the answer for [Receiver.Accept].
// Its secrets come from random, which is normally crypto/rand.Reader.
func NewSender(random io.Reader, offer []byte) (s *Sender, answer []byte, err error) {
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: %w", err)
	}
	s = new(Sender)
	key.Stream(0).Fill(s.iknp.secret[:])
	s.base, answer, err = newBaseChooser(key.Stream(1), &s.iknp.secret, offer)
	if err != nil {
		return nil, nil, fmt.Errorf("ot: offer: %w", err)
	}
	return s, answer, nil
}

// Accept completes the setup, once. After an error the receiver is unchanged.
func (r *Receiver) Accept(answer []byte) error {
	if r.base == nil {
		return errors.New("ot: an answer was already accepted")
	}
	envelopes, err := r.base.seal(answer)
	if err != nil {
		return fmt.Errorf("ot: answer: %w", err)
	}
	r.iknp.columns = [2]*seeded{newSeeded(&r.base.seeds[0]), newSeeded(&r.base.seeds[1])}
	r.base, r.envelopes = nil, envelopes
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
	if r.base != nil {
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
	matrix = make([]byte, len(r.envelopes)+matrixSize(count*depth))
	body := matrix[copy(matrix, r.envelopes):]
	r.envelopes = nil
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < count; from += batchSize {
		to := min(from+batchSize, count)
		part := body[matrixSize(from*depth):matrixSize(to*depth)]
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
	want := matrixSize(count * depth)
	if s.base != nil && d > 1 {
		want += envelopesSize
	}
	if len(matrix) != want {
		return Offered{}, fmt.Errorf("ot: matrix has %d bytes, but %d 1-of-%d transfers take %d", len(matrix), count, d, want)
	}
	keys := make([]byte, count*d*keySize)
	if d == 1 {
		return Offered{Keys: keys}, nil
	}
	if s.base != nil {
		s.iknp.columns = s.base.open(matrix[:envelopesSize])
		s.base, matrix = nil, matrix[envelopesSize:]
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < count; from += batchSize {
		to := min(from+batchSize, count)
		part := matrix[matrixSize(from*depth):matrixSize(to*depth)]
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

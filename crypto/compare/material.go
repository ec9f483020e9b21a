package compare

import (
	"errors"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/internal/garble"
)

// Material is one party's part of a batch of precomputed comparisons.
type Material struct {
	count int
	// own holds a holder's addends of r, or with Adders each party's input masks.
	own     []uint64
	garbled *garble.Batch
	// With Shared: shares of r's bits, by bit, and of the masks for the online products, by comparison.
	maskBits     [][]byte
	productMasks []byte
	// Two cursors guard one-time use: Take moves the first, and Compare the second.
	taken, spent int
}

// String keeps the material out of logs.
func (*Material) String() string { return "compare.Material(secret)" }

// Left is the number of comparisons not yet taken.
func (m *Material) Left() int { return m.count - m.taken }

// Take hands out the next count comparisons, which must not exceed Left.
func (m *Material) Take(count int) Lot {
	lot := Lot{material: m, first: m.taken, count: count}
	m.taken += count
	return lot
}

// Lot is a stretch of material. Compare takes each lot once, in the order in which they were made.
type Lot struct {
	material     *Material
	first, count int
}

func spend(lots []Lot, comparisons int) error {
	for _, lot := range lots {
		if lot.first != lot.material.spent {
			return errors.New("comparator material was offered twice or out of order")
		}
		lot.material.spent += lot.count
		comparisons -= lot.count
	}
	if comparisons != 0 {
		return errors.New("comparator material does not match the number of comparisons")
	}
	return nil
}

// gather returns a copy of the lots' stretches of a vector, end to end.
func gather[T byte | uint64](lots []Lot, vector func(*Material) []T) (items []T) {
	for _, lot := range lots {
		items = append(items, vector(lot.material)[lot.first:][:lot.count]...)
	}
	return items
}

// vectors cuts flat arrays into vectors of count bytes.
func vectors(count int, flats ...[]byte) (all [][]byte) {
	for _, flat := range flats {
		all = slices.AppendSeq(all, slices.Chunk(flat, count))
	}
	return all
}

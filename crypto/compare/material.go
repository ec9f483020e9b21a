package compare

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/crypto/garble"
)

// Material is one party's part of a batch of precomputed comparisons.
type Material struct {
	count   int
	addends []uint64 // holders only
	garbled *garble.Batch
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

package lookup

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/ot"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
)

// One binding serves several batches of wide tables of zeros. The entries are then made of ρ and
// the pads alone, and no 64-bit ρ or pad may come twice.
func TestPrivacyPads(t *testing.T) {
	const rows, nodes, columns = 3, 40, 5
	random := prg.NewKey([prg.SeedSize]byte{1}).Stream(0)
	keys := make([]byte, rows*tccr.Size)
	random.Fill(keys)
	offerer, err := Offer(rows, make([]byte, ShiftBytes(1)), ot.Offered{Keys: keys})
	if err != nil {
		t.Fatal(err)
	}
	seen := map[uint64]bool{0: true}
	wantFresh := func(name string, word uint64) {
		if seen[word] {
			t.Fatalf("leak: %s is zero, or was used before", name)
		}
		seen[word] = true
	}
	for first := uint64(0); first < 3*nodes; first += nodes {
		b := Batch{Ring: 64, First: first, Bindings: slices.Repeat([]int{0}, nodes), Columns: columns}
		shares, entries := offerer.Hide(b, make([]uint64, nodes*rows*columns), random)
		for _, rho := range shares {
			wantFresh("a ρ", rho)
		}
		for at, entry := range b.Ring.Decode(entries) {
			wantFresh("a pad", entry+shares[at/(rows*columns)*columns+at%columns])
		}
	}
}

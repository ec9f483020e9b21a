package actors

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// xorRun is the backEnd for no majority.
type xorRun struct {
	*view // everyone's
	// steps holds the payloads by phase and pair. Group 1 is material.
	steps map[route][][]byte
}

func readXor(t *testing.T, r *recording) backEnd {
	t.Helper()
	x := &xorRun{r.view(firstParties(r.Parties)...), map[route][][]byte{}}
	for _, n := range r.notes {
		var at route
		switch m := n.message.(type) {
		case *messages.BitsStep:
			at = route{m.GetPhase().String(), n.from, n.to, 0}
		case *messages.MaterialStep:
			at = route{m.GetPhase().String(), n.from, n.to, 1}
		case *messages.Hello, *messages.Lists, *messages.Pace, *messages.Credit, *messages.Complete, *messages.Equality, *messages.Summand: // see readShamir
			continue
		}
		if !slices.Contains([]string{"PHASE_DEAL", "PHASE_INPUT_KEYS", "PHASE_PRODUCT_PART", "PHASE_OPEN"}, at.kind) {
			t.Fatalf("leak: party %d sends a %s that this test cannot read", n.from, n.kind)
		}
		x.steps[at] = append(x.steps[at], n.data)
	}
	return x
}

func (x *xorRun) hidden(coalition []int, f *features) {
	for at, payloads := range x.steps {
		if at.kind == "PHASE_OPEN" || !slices.Contains(coalition, at.to) || slices.Contains(coalition, at.from) {
			continue
		}
		if at.kind == "PHASE_DEAL" && at.group == 0 {
			payloads = x.unmasked(at, coalition)
		}
		for _, payload := range payloads {
			f.add(fmt.Sprint(at), 256, 0, payload)
		}
	}
	// Shares look uniform even with no pad. Their sum, which is the factors, does not.
	part := func(from int) [][]byte {
		return x.steps[route{"PHASE_PRODUCT_PART", from, (from + 1) % (x.Threshold + 1), 0}]
	}
	for layer, first := range part(0) {
		sum := bytes.Clone(first)
		for from := 1; from <= x.Threshold; from++ {
			subtle.XORBytes(sum, sum, part(from)[layer])
		}
		f.add("the sum of all parties' masked factors", 256, 0, sum)
	}
}

// unmasked returns a guest's inputs, less the masks that a coalition holds.
func (x *xorRun) unmasked(at route, coalition []int) (inputs [][]byte) {
	for _, payload := range x.steps[at] {
		inputs = append(inputs, bytes.Clone(payload))
	}
	for _, member := range coalition {
		if member != at.to && member <= x.Threshold {
			stream := x.stream(at.from, member, pairwise.DealOffline, 0)
			for _, input := range inputs {
				stream.Xor(input)
			}
		}
	}
	return inputs
}

// opened cannot read the bits at a computing party, which uses a share that it never sends. It still counts their bytes.
func (x *xorRun) opened(party int) (vectors [][]byte) {
	for from := range x.Parties {
		for i, share := range x.steps[route{"PHASE_OPEN", from, party, 0}] {
			if i == len(vectors) {
				vectors = append(vectors, make([]byte, 8*len(share)))
			}
			for lane := range vectors[i] {
				if vectors[i][lane] ^= share[lane/8] >> (lane % 8) & 1; party <= x.Threshold {
					vectors[i][lane] = unread
				}
			}
		}
	}
	return vectors
}

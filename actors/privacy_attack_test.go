package actors

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
)

// attack computes what the coalition can from one attempt.
func (s scene) attack(t *testing.T, r *recording, f *features) {
	v := r.view(s.coalition...)
	s.readMessages(v, f)
	for round, left := range v.differences() {
		f.add("cost - bound, under the masks that the coalition lacks", 256, v.rounds[round], v.ring.Encode(left))
	}
	guessDealings(t, v, r.view(firstParties(r.Parties)...), f)
	for _, batch := range v.batches {
		factorProducts(v, "offline", pairwise.ZeroOffline, batch, f)
	}
	for _, first := range v.rounds {
		factorProducts(v, "online", pairwise.ZeroOnline, first, f)
	}
	factorRows(t, v)
}

// readMessages takes each payload from an honest party as it is, and without the masks that the coalition knows.
func (s scene) readMessages(v *view, f *features) {
	sums := map[string]uint64{}
	for _, n := range v.notes {
		name := fmt.Sprintf("%s from %d to %d", n.kind, n.from, n.to)
		switch {
		case v.has(n.from) || n.data == nil:
			continue
		case n.kind == "TransferOffer" || n.kind == "TransferAnswer": // curve points and public keys
			continue
		case n.kind == "online RESULT" && s.Comparator != SharedComparator: // the comparison bits
			continue
		case s.Shares == PaillierShares && (n.kind == "Shifts" || n.kind == "Entries"): // see TestPrivacyPaillier
			continue
		case n.kind == "Shifts":
			f.add(name, s.size, 0, lowBytes(n.data))
			continue
		case n.kind == "Entries":
			entries := v.ring.Decode(n.data)
			for i := range len(entries) - 1 {
				entries[i] -= entries[i+1]
			}
			f.add(name+", each less the next, which cancels ρ", 256, 0, v.ring.Encode(entries))
		case n.kind == "Summand":
			f.add(name+", unmasked", 256, 0, v.unmask(n.from, pairwise.ZeroSum, sums[name], 64, n.data))
			sums[name]++
		case n.kind == "online MASKED_PART" && s.Circuit != AdderCircuit:
			f.add(name+", unmasked", 256, n.group, v.unmask(n.from, pairwise.ZeroMasked, n.group, v.ring, n.data))
		}
		f.add(name, 256, n.group, n.data)
	}
}

func lowBytes(shifts []byte) (low []byte) {
	for shift := range slices.Chunk(shifts, 2) {
		low = append(low, shift[0])
	}
	return low
}

// guessDealings takes what honest parties deal: masks of products, wires and inputs, addends of r, and
// offsets. Each must be uniform, and the coalition's interpolation must miss it by a uniform amount.
func guessDealings(t *testing.T, v, everyone *view, f *features) {
	for dealer := range v.garblers() {
		for _, batch := range v.batches {
			if v.has(dealer) {
				continue
			}
			guesses, _ := v.dealings(dealer, batch)
			secrets, _ := everyone.dealings(dealer, batch)
			for i, secret := range secrets {
				name := fmt.Sprintf("secret %d of dealer %d", i, dealer)
				if i%2 == 1 && slices.Max(secret) > 1 {
					t.Errorf("%s was not dealt from the streams of batch %d", name, batch)
					return
				}
				f.add(name, []int{256, 2}[i%2], batch, secret)
				subtle.XORBytes(guesses[i], guesses[i], secret)
				f.add("the error in guessing "+name, 256, batch, guesses[i])
			}
		}
	}
}

// factorProducts is for a member that adds up the parts of products. It finds the top coefficient of
// their polynomial, which a mask of degree t does not reach. Without shares of zero, that is the
// product of the factors' top coefficients, and with the member's own shares it gives the factors away.
func factorProducts(v *view, stage string, purpose pairwise.Purpose, group uint64, f *features) {
	king := int(group % uint64(v.garblers()))
	if !v.has(king) {
		return
	}
	for _, name := range []string{"", ", unmasked"} {
		var tops [][]byte
		for _, product := range v.payloads[route{stage + " PRODUCT", king, (king + 1) % v.garblers(), group}] {
			tops = append(tops, make([]byte, len(product)))
			gf256.MulAdd(tops[len(tops)-1], product, byte(king+1))
		}
		for party := range v.garblers() {
			streams := v.zeroStreams(party, v.garblers(), purpose, group)
			for i, top := range tops {
				// The king's own part is the product less all others.
				if party != king {
					gf256.MulAdd(top, v.payloads[route{stage + " PRODUCT_PART", party, king, group}][i], byte(party+1)^byte(king+1))
				}
				if name != "" {
					known := make([]byte, len(top))
					for _, s := range streams {
						s.Xor(known)
					}
					gf256.MulAdd(top, known, byte(party+1))
				}
			}
		}
		for _, top := range tops {
			f.add("top coefficients of "+stage+" products"+name, 256, group, top)
		}
	}
}

// factorRows looks for shares of λ·R without a fresh share of zero. Those of one slot are all multiples
// of one share of R, and the multipliers are shares of the wires' masks.
func factorRows(t *testing.T, v *view) {
	for _, member := range v.members {
		var before []byte
		for _, batch := range v.batches {
			gates := v.payloads[route{"offline ROWS", member + 1, member, batch}]
			if v.has(member+1) || gates == nil {
				break
			}
			rows := gates[len(gates)-1]
			change := bytes.Clone(rows)
			if subtle.XORBytes(change, rows, before); !spansAllKeys(rows) || !spansAllKeys(change) {
				t.Errorf("leak: party %d can factor the rows of batch %d into masks and offsets", member, batch)
			}
			before = rows
		}
	}
}

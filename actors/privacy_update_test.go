package actors

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/lookup"
	"github.com/pcsyncbb/pcsyncbb/crypto/ot"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file tests what one neighbour can compute about the other from the share update.

// Under each of many parents, only one value of party 1 survives, and always the same one.
// Neither its position in the public tree nor the shift that a neighbour gets may tell which.
func TestPrivacyEarlierValue(t *testing.T) {
	const parents, limit = 3000, 100
	p := withAgents(3)
	p.Cap = new(dcop.Cost(limit))
	for party, size := range []int{parents, 3, 1} {
		addVariable(p, party, size)
	}
	addTable(p, []int{1}, []dcop.Cost{limit, limit, 0})
	addTable(p, []int{1, 2}, []dcop.Cost{limit, limit, limit})
	r := record(t, privateParties(t, p, Options{Protocol: Protocol{Comparator: SharedComparator}}, sceneBits), seeded("earlier"), 0)

	f, v, nodes := newFeatures(), r.view(2), 0
	for round, verdict := range r.verdicts() {
		if verdict.from != 1 {
			continue
		}
		for i := range len(v.payloads[route{"online MASKED_PART", 2, 0, v.rounds[round]}][0]) / v.ring.Size() {
			if verdict.data != nil && verdict.data[i/8]>>(i%8)&1 == 1 {
				f.add("positions", 3, 0, []byte{byte(nodes % 3)})
			}
			nodes++
		}
	}
	for _, shifts := range v.payloads[route{kind: "Shifts", from: 1, to: 2}] {
		f.add("shifts", 3, 0, lowBytes(shifts))
	}
	if f.wantUniform(t); f.counts["positions"].total() != parents || f.counts["shifts"].total() != parents {
		t.Errorf("got positions %v and shifts %v, want %d of each", f.counts["positions"], f.counts["shifts"], parents)
	}
}

// neighbours records a full search of one random table between parties 0 and 1, a node at a time.
// Its 64-bit shares make chance matches negligible.
func neighbours(t *testing.T, shares Shares, rows, columns int) (r *recording, table []dcop.Cost) {
	const limit = 1 << 40
	p, random := withAgents(3), rand.New(rand.NewPCG(2, 2))
	p.Cap = new(dcop.Cost(limit))
	addVariable(p, 0, rows)
	addVariable(p, 1, columns)
	addConstraint(p, []int{0, 1}, func() dcop.Cost { return limit + dcop.Cost(random.Int64N(limit)) })
	protocol := Protocol{Comparator: SharedComparator, Shares: shares, Width: 1}
	return record(t, privateParties(t, p, Options{Protocol: protocol}, 64), seeded("later"), 0), p.Constraints[0].Costs
}

// wantFreshShares takes what a chooser opened, M[r][s] - ρ. It tries every entry of the table for
// the ρ that it implies, which must not be zero, or what another share implies.
func wantFreshShares(t *testing.T, shares []uint64, table []dcop.Cost) {
	t.Helper()
	implied := map[uint64]int{0: -1}
	for node, share := range shares {
		for _, cost := range table {
			if other, ok := implied[uint64(cost)-share]; ok && other != node {
				t.Fatalf("leak: the share of node %d shows the neighbour's value, since its ρ is not fresh", node)
			}
			implied[uint64(cost)-share] = node
		}
	}
}

// The chooser replays its transfers from its own randomness, and opens all that it can.
func TestPrivacyLaterValue(t *testing.T) {
	const rows, columns = 5, 6
	r, table := neighbours(t, TransferShares, rows, columns)
	v := r.view(0)
	receiver, _, err := ot.NewReceiver(bytes.NewReader(v.tapes[0].reads["ot"][0]))
	if err == nil {
		err = receiver.Accept(v.payloads[route{kind: "TransferAnswer", from: 1}][0])
	}
	if err != nil {
		t.Fatal(err)
	}
	extension := v.notes[slices.IndexFunc(v.notes, func(n note) bool { return n.kind == "TransferExtend" })]
	chosen, matrix := receiver.Extend(rows, int(extension.message.(*messages.TransferExtend).GetCount()))
	if !bytes.Equal(matrix, extension.data) {
		t.Fatal("the replay differs from the run")
	}
	var shares []uint64
	for parent, shift := range v.payloads[route{kind: "Shifts", to: 1}] {
		transfer := ot.Chosen{Choices: chosen.Choices[parent:][:1], Keys: chosen.Keys[16*parent:][:16]}
		own := (int(shift[0]) + transfer.Choices[0]) % rows
		for child, entries := range v.payloads[route{kind: "Entries", from: 1}][parent*columns:][:columns] {
			batch := lookup.Batch{Ring: v.ring, First: uint64(parent*(columns+1) + 1 + child), Bindings: []int{0}, Columns: 1}
			opened := make([]uint64, rows)
			for row := range rows {
				chooser, _ := lookup.Choose(rows, []int{row}, transfer)
				chooser.Open(batch, entries, opened[row:][:1])
			}
			// Any two rows that opened, or that had no pads, would show their common ρ.
			wantFreshShares(t, opened, table)
			wantFreshShares(t, v.ring.Decode(entries), table)
			shares = append(shares, opened[own])
		}
	}
	wantFreshShares(t, shares, table)

	// With the offerer's ρ, which its seed gives, the same shares are the table.
	wantSharesOf(t, r.view(1), shares, table)
}

// wantSharesOf checks that each entry of the table is one of the shares plus a word of the offerer's stream.
func wantSharesOf(t *testing.T, offerer *view, shares []uint64, table []dcop.Cost) {
	t.Helper()
	stream, sums := prg.NewKey([prg.SeedSize]byte(offerer.tapes[1].reads["agent"][0])).Stream(1), map[dcop.Cost]bool{}
	for range 4 * len(table) {
		rho := stream.Uint64()
		for _, share := range shares {
			sums[dcop.Cost(share+rho)] = true
		}
	}
	if slices.ContainsFunc(table, func(cost dcop.Cost) bool { return !sums[cost] }) {
		t.Error("both neighbours together did not find the table's entries")
	}
}

// Both inferences that the paper's Algorithm 2 allows. Modulo n, a ciphertext is just its random factor.
func TestPrivacyPaillier(t *testing.T) {
	const rows, columns = 3, 3
	r, table := neighbours(t, PaillierShares, rows, columns)
	v := r.view(0)
	n := new(big.Int).SetBytes(v.payloads[route{kind: "TransferOffer", to: 1}][0])
	residue := func(data []byte) *big.Int { return new(big.Int).Mod(new(big.Int).SetBytes(data), n) }
	factors := map[string]bool{"1": true}

	// The offerer follows the chooser's value, if any factor comes again.
	for _, z := range r.view(1).payloads[route{kind: "Shifts", to: 1}] {
		for ciphertext := range slices.Chunk(z, paillier.CiphertextSize) {
			if factors[residue(ciphertext).String()] {
				t.Fatal("leak: z is not freshly encrypted, so a neighbour can follow the index")
			}
			factors[residue(ciphertext).String()] = true
		}
	}

	// The chooser tries each of the offerer's values, and looks at the factor that is then left of y.
	key := chooserKey(t, v.tapes[0], n)
	var shares []uint64
	for parent, z := range v.payloads[route{kind: "Shifts", to: 1}] {
		bits := make([]uint64, rows)
		if err := lookup.Decrypt(key, z, bits); err != nil {
			t.Fatal(err)
		}
		own := slices.Index(bits, 1)
		for _, y := range v.payloads[route{kind: "Entries", from: 1}][parent*columns:][:columns] {
			share := []uint64{0}
			if err := lookup.Decrypt(key, y, share); err != nil {
				t.Fatal(err)
			}
			for guess := range columns {
				left := residue(y)
				for row := range rows {
					exponent := new(big.Int).SetUint64(uint64(table[row*columns+guess]-table[own*columns+guess]) + share[0])
					power := exponent.Exp(residue(z[row*paillier.CiphertextSize:][:paillier.CiphertextSize]), exponent, n)
					left.Mul(left, power.ModInverse(power, n)).Mod(left, n)
				}
				if factors[left.String()] {
					t.Fatalf("leak: y is not freshly randomised, and shows that the neighbour's value is %d", guess)
				}
				factors[left.String()] = true
			}
			shares = append(shares, share[0])
		}
	}
	wantFreshShares(t, shares, table)
	wantSharesOf(t, r.view(1), shares, table)
}

// chooserKey finds the two candidates on a party's tape that became its primes.
func chooserKey(t *testing.T, tape *tape, n *big.Int) *paillier.PrivateKey {
	var primes []byte
	for _, read := range tape.reads["paillier"] {
		candidate := bytes.Clone(read)
		candidate[0] |= 0xc0
		candidate[len(candidate)-1] |= 1
		if new(big.Int).Mod(n, new(big.Int).SetBytes(candidate)).Sign() == 0 {
			primes = append(primes, candidate...)
		}
	}
	key, err := paillier.GenerateKey(bytes.NewReader(primes))
	if err != nil {
		t.Fatal(err)
	}
	return key
}

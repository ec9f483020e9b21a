package ot

import (
	"crypto/sha256"
	"math/big"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// The base OTs. IKNP swaps the roles: the Receiver sends, the Sender chooses.
//
//  1. The base sender draws a and offers A = a·G.
//  2. For each of its bits s_j, the chooser draws b_j and answers B_j = b_j·G + s_j·A.
//     Its seed is Hash(transcript, j, b_j·A).
//  3. The base sender's seeds are Hash(transcript, j, a·B_j - v·a·A), for v = 0 and 1.
//
// B_j is uniform whatever s_j is. The chooser's other seed would take a·A = a²·G.

// baseCount is the number of base OTs, and so of columns in IKNP's matrices.
const baseCount = 8 * keySize

// seeded holds one stream for each base OT, keyed by one of its seeds.
type seeded [baseCount]*prg.Stream

type baseSender struct {
	secret big.Int // a
	public affine  // A
}

// newBaseSender is step 1.
func newBaseSender(random *prg.Stream) (s *baseSender, offer []byte) {
	s = new(baseSender)
	a := randomScalar(random)
	s.public.ScalarMultiplicationBase(s.secret.SetBytes(a[:]))
	return s, encodePoints(s.public)
}

// baseChoose is step 2. Bit j of choices is s_j.
func baseChoose(random *prg.Stream, choices *[keySize]byte, offer []byte) (chosen *seeded, answer []byte, err error) {
	offered, err := decodePoints(offer, 1)
	if err != nil {
		return nil, nil, err
	}
	public := &offered[0]
	timesG, timesA := generatorTable(), newTable(public, 4)
	answers, shared := make([]jacobian, baseCount), make([]jacobian, baseCount)
	for j := range baseCount {
		b := randomScalar(random)
		answers[j] = timesG.multiply(&b)
		addIf(&answers[j], public, bitAt(choices[:], j))
		shared[j] = timesA.multiply(&b)
	}
	answer = encodePoints(secp256k1.BatchJacobianToAffineG1(answers)...)
	return deriveSeeds(hashTranscript(offer, answer), shared), answer, nil
}

// finish is step 3.
func (s *baseSender) finish(answer []byte) (both [2]*seeded, err error) {
	answers, err := decodePoints(answer, baseCount)
	if err != nil {
		return both, err
	}
	transcript := hashTranscript(encodePoints(s.public), answer)
	shared := make([]jacobian, baseCount)
	for j := range shared {
		shared[j].FromAffine(&answers[j])
		shared[j].ScalarMultiplication(&shared[j], &s.secret)
	}
	both[0] = deriveSeeds(transcript, shared)

	var step affine // -a·A
	step.Neg(step.ScalarMultiplication(&s.public, &s.secret))
	for j := range shared {
		shared[j].AddMixed(&step)
	}
	both[1] = deriveSeeds(transcript, shared)
	return both, nil
}

func hashTranscript(offer, answer []byte) [sha256.Size]byte {
	return sha256.Sum256(slices.Concat([]byte("pcsyncbb base OT"), offer, answer))
}

// deriveSeeds keys stream j with the start of SHA-256(transcript || j || shared[j]).
func deriveSeeds(transcript [sha256.Size]byte, shared []jacobian) *seeded {
	var streams seeded
	var input [sha256.Size + 1 + pointSize]byte
	copy(input[:], transcript[:])
	for j, point := range secp256k1.BatchJacobianToAffineG1(shared) {
		raw := point.RawBytes()
		input[sha256.Size] = byte(j)
		copy(input[sha256.Size+1:], raw[:])
		digest := sha256.Sum256(input[:])
		streams[j] = prg.NewKey([prg.SeedSize]byte(digest[:])).Stream(0)
	}
	return &streams
}

// bitAt returns bit i of b, counting from the lowest bit of its first byte.
func bitAt(b []byte, i int) byte { return b[i/8] >> (i % 8) & 1 }

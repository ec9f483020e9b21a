package binaryot

import (
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"math/big"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// The base OTs. IKNP swaps the roles: the Receiver is the base sender, with 128 pairs
// of seeds, and the Sender chooses one seed of each pair.
//
// Curve arithmetic is nearly all of the cost, and Chou and Orlandi's protocol takes
// no more multiplications for 1 of 16 than for 1 of 2. So the pairs go in groups of
// four, and the chooser's four bits for group g make one choice c_g.
//
//  1. The base sender draws a and offers A = a·G.
//  2. For each group the chooser draws b_g and answers B_g = b_g·G + c_g·A.
//     Its pad is Hash(transcript, g, b_g·A).
//  3. For each group and each c in 0..15, the base sender sends an envelope: the
//     four seeds that the bits of c select, XOR Hash(transcript, g, a·B_g - c·a·A).
//  4. The chooser's pad opens envelope c_g.
//
// B_g is uniform whatever c_g is. Any other envelope's point is b_g·A plus a known,
// nonzero multiple of a²·G, and finding a²·G is as hard as Diffie-Hellman.
// The envelopes travel in front of the first matrix, so they cost no round.

const (
	baseCount    = 8 * keySize // base OTs, and so columns in IKNP's matrices
	groupBits    = 4           // base OTs in a group
	groupCount   = baseCount / groupBits
	groupChoices = 1 << groupBits
	envelopeSize = groupBits * prg.SeedSize
	// EnvelopesSize is the length in bytes of the last message of the base OTs.
	EnvelopesSize = groupCount * groupChoices * envelopeSize
)

// seeded holds one stream for each base OT, keyed by one of its seeds.
type seeded [baseCount]*prg.Stream

func newSeeded(seeds *[baseCount * prg.SeedSize]byte) *seeded {
	var streams seeded
	for j := range streams {
		streams[j] = prg.NewKey([prg.SeedSize]byte(seeds[j*prg.SeedSize:])).Stream(0)
	}
	return &streams
}

type baseSender struct {
	secret big.Int // a
	public affine  // A
	seeds  [2][baseCount * prg.SeedSize]byte
}

// newBaseSender is step 1.
func newBaseSender(random *prg.Stream) (s *baseSender, offer []byte) {
	s = new(baseSender)
	random.Fill(s.seeds[0][:])
	random.Fill(s.seeds[1][:])
	a := randomScalar(random)
	s.public.ScalarMultiplicationBase(s.secret.SetBytes(a[:]))
	return s, encodePoints(s.public)
}

type baseChooser struct {
	choices [groupCount]byte
	pads    [groupCount][envelopeSize]byte
}

// newBaseChooser is step 2. Bit j of bits chooses from pair j.
func newBaseChooser(random *prg.Stream, bits *[keySize]byte, offer []byte) (c *baseChooser, answer []byte, err error) {
	offered, err := decodePoints(offer, 1)
	if err != nil {
		return nil, nil, err
	}
	c = new(baseChooser)
	for j := range baseCount {
		c.choices[j/groupBits] |= bitAt(bits[:], j) << (j % groupBits)
	}
	timesG, timesA := generatorTable(), newTable(&offered[0])
	answers, shared := make([]jacobian, groupCount), make([]jacobian, groupCount)
	for g, choice := range c.choices {
		b := randomScalar(random)
		shift := timesA.multiply(&scalar{len(b) - 1: choice})
		answers[g] = timesG.multiply(&b)
		answers[g].AddAssign(&shift)
		shared[g] = timesA.multiply(&b)
	}
	answer = encodePoints(secp256k1.BatchJacobianToAffineG1(answers)...)
	transcript := hashTranscript(offer, answer)
	for g, point := range secp256k1.BatchJacobianToAffineG1(shared) {
		c.pads[g] = hashPad(transcript, g, &point)
	}
	return c, answer, nil
}

// seal is step 3.
func (s *baseSender) seal(answer []byte) (envelopes []byte, err error) {
	return s.sealEach(answer, func(g, c int) (seeds [envelopeSize]byte) {
		for b := range groupBits {
			copy(seeds[b*prg.SeedSize:], s.seeds[c>>b&1][(g*groupBits+b)*prg.SeedSize:][:prg.SeedSize])
		}
		return seeds
	})
}

// sealEach is step 3 with any content for envelope c of group g.
func (s *baseSender) sealEach(answer []byte, content func(g, c int) [envelopeSize]byte) (envelopes []byte, err error) {
	answers, err := decodePoints(answer, groupCount)
	if err != nil {
		return nil, err
	}
	var step affine // -a·A
	step.Neg(step.ScalarMultiplication(&s.public, &s.secret))
	shared := make([]jacobian, 0, groupCount*groupChoices)
	for g := range answers {
		var point jacobian
		point.ScalarMultiplication(point.FromAffine(&answers[g]), &s.secret)
		for range groupChoices {
			shared = append(shared, point)
			point.AddMixed(&step)
		}
	}
	transcript := hashTranscript(encodePoints(s.public), answer)
	envelopes = make([]byte, 0, EnvelopesSize)
	for i, point := range secp256k1.BatchJacobianToAffineG1(shared) {
		g, c := i/groupChoices, i%groupChoices
		envelope := hashPad(transcript, g, &point)
		seeds := content(g, c)
		subtle.XORBytes(envelope[:], envelope[:], seeds[:])
		envelopes = append(envelopes, envelope[:]...)
	}
	return envelopes, nil
}

// open is step 4.
func (c *baseChooser) open(envelopes []byte) *seeded { return newSeeded(c.unseal(envelopes)) }

// unseal returns the content of each group's chosen envelope.
func (c *baseChooser) unseal(envelopes []byte) *[groupCount * envelopeSize]byte {
	var seeds [baseCount * prg.SeedSize]byte
	for g, choice := range c.choices {
		chosen := seeds[g*envelopeSize:][:envelopeSize]
		for i := range byte(groupChoices) {
			subtle.ConstantTimeCopy(subtle.ConstantTimeByteEq(i, choice), chosen, envelopes[:envelopeSize])
			envelopes = envelopes[envelopeSize:]
		}
		subtle.XORBytes(chosen, chosen, c.pads[g][:])
	}
	return &seeds
}

func hashTranscript(offer, answer []byte) [sha256.Size]byte {
	return sha256.Sum256(slices.Concat([]byte("pcsyncbb base OT"), offer, answer))
}

func hashPad(transcript [sha256.Size]byte, group int, point *affine) [envelopeSize]byte {
	raw := point.RawBytes()
	return sha512.Sum512(slices.Concat(transcript[:], []byte{byte(group)}, raw[:]))
}

// bitAt returns bit i of b, counting from the lowest bit of its first byte.
func bitAt(b []byte, i int) byte { return b[i/8] >> (i % 8) & 1 }

package psyncbb

import (
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/baseline"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// P-SyncBB's secure sum and comparison work modulo 2^maskBits.
const (
	maskBits = 256
	// A scale has from minScaleBits to maxScaleBits bits, so that times a cost it stays below 2^255.
	minScaleBits = 64
	maxScaleBits = 191
)

var modulus = new(big.Int).Lsh(big.NewInt(1), maskBits)

func encode(x *big.Int) []byte {
	return new(big.Int).Mod(x, modulus).FillBytes(make([]byte, maskBits/8))
}

func decode(data []byte) (x *big.Int, ok bool) {
	return new(big.Int).SetBytes(data), len(data) == maskBits/8
}

// draw returns a uniform number below 2^bits, for up to maskBits bits.
func draw(random *prg.Stream, bits int) *big.Int {
	var data [maskBits / 8]byte
	random.Fill(data[:])
	x := new(big.Int).SetBytes(data[:])
	return x.Rsh(x, uint(maskBits-bits))
}

// summands lists the parties whose costs a level's owner learns the sum of: those with earlier
// levels, but for itself and the keeper, who takes its own costs off the bound instead.
// Before a full assignment a lone party is left out, since the sum would be its cost.
func (s *pSyncBB) summands(level int) (parties []int) {
	if level != s.Depth() && !s.checked(level) {
		return nil
	}
	for party, levels := range s.Owned {
		if len(levels) > 0 && levels[0] < level && party != s.Keeper && party != s.Owner(level) {
			parties = append(parties, party)
		}
	}
	if level != s.Depth() && len(parties) < 2 {
		return nil
	}
	return parties
}

// secureSum sends a uniform mask round the summands, who each add their cost. They see uniform
// numbers, but the two on either side of a party could together work out what it added.
func (s *pSyncBB) secureSum(level int) (uint64, error) {
	parties := s.summands(level)
	if len(parties) == 0 {
		return 0, nil
	}
	mask, last := draw(s.Random, maskBits), parties[len(parties)-1]
	s.Port.Send(parties[0], &messages.RunningSum{Level: uint32(level), Value: encode(mask)})
	m, err := baseline.Expect[*messages.RunningSum](s.Program, last)
	if err != nil {
		return 0, err
	}
	sum, ok := decode(m.GetValue())
	if sum.Sub(sum, mask).Mod(sum, modulus); !ok || int(m.GetLevel()) != level || !sum.IsInt64() {
		return 0, s.Unexpected(last)
	}
	return sum.Uint64(), nil
}

// addTo is a summand's step. At a full assignment it also sends the keeper its values.
func (s *pSyncBB) addTo(from int, m *messages.RunningSum) error {
	level := int(m.GetLevel())
	sum, ok := decode(m.GetValue())
	if !ok || level < 0 || level > s.Depth() {
		return s.Unexpected(from)
	}
	circle := slices.Concat([]int{s.Owner(level)}, s.summands(level))
	at := slices.Index(circle, s.Self)
	if at < 1 || circle[at-1] != from {
		return s.Unexpected(from)
	}
	sum.Add(sum, new(big.Int).SetUint64(s.spent(level)))
	s.Port.Send(circle[(at+1)%len(circle)], &messages.RunningSum{Level: m.GetLevel(), Value: encode(sum)})
	if level == s.Depth() {
		return s.seal()
	}
	return nil
}

// referee is the third party of a level's comparisons: A_2, or else the first that is free.
func (s *pSyncBB) referee(level int) int {
	party := s.Owner(1)
	for party == s.Keeper || party == s.Owner(level) {
		party = (party + 1) % len(s.Owned)
	}
	return party
}

// below reports whether cost is below the keeper's bound.
//
// The asker draws a scale ρ, a noise e < ρ and a uniform mask r, and tells the keeper ρ and r.
// The referee gets ρ·cost + e + r from one and ρ·bound + r from the other, and tells the asker
// the sign of their difference.
//
// This is not a zero-knowledge comparison. The keeper learns the level, and the asker the result,
// which over many comparisons narrows down the bound. The referee learns the result and
// ρ·(cost - bound) + e: the size of the gap, blurred by ρ's random length. Together with either
// of the other two, it learns the third's number exactly.
func (s *pSyncBB) below(level int, cost uint64) (bool, error) {
	if s.Self == s.Keeper {
		return cost < s.bound, nil
	}
	b, referee := newBlinding(s.Random), s.referee(level)
	s.Port.Send(s.Keeper, &messages.BoundQuery{Level: uint32(level), Scale: encode(b.scale), Mask: encode(b.mask)})
	s.Port.Send(referee, &messages.MaskedOperand{Level: uint32(level), Value: encode(b.applyNoisy(cost, s.Random))})
	m, err := baseline.Expect[*messages.BoundAnswer](s.Program, referee)
	return m.GetBelow(), err
}

// A blinding is the ρ and r of one comparison.
type blinding struct{ scale, mask *big.Int }

func newBlinding(random *prg.Stream) blinding {
	top := minScaleBits - 1 + random.Below(maxScaleBits-minScaleBits+1)
	scale := draw(random, top)
	return blinding{scale: scale.SetBit(scale, top, 1), mask: draw(random, maskBits)}
}

func (b blinding) apply(x uint64) *big.Int {
	y := new(big.Int).SetUint64(x)
	return y.Mul(y, b.scale).Add(y, b.mask)
}

// applyNoisy adds e, without which the difference would be a multiple of the gap.
func (b blinding) applyNoisy(x uint64, random *prg.Stream) *big.Int {
	e := draw(random, maskBits)
	return e.Mod(e, b.scale).Add(e, b.apply(x))
}

// less compares two numbers under one blinding.
func less(x, y *big.Int) bool {
	difference := new(big.Int).Sub(x, y)
	return difference.Mod(difference, modulus).Bit(maskBits-1) == 1
}

// maskBound is the keeper's step of a comparison.
func (s *pSyncBB) maskBound(from int, m *messages.BoundQuery) error {
	level := int(m.GetLevel())
	scale, scaleOK := decode(m.GetScale())
	mask, maskOK := decode(m.GetMask())
	if !scaleOK || !maskOK || s.Self != s.Keeper || !s.checked(level) || from != s.Owner(level) {
		return s.Unexpected(from)
	}
	left := s.bound - min(s.bound, s.spent(level))
	s.Port.Send(s.referee(level), &messages.MaskedOperand{Level: m.GetLevel(), Value: encode(blinding{scale, mask}.apply(left))})
	return nil
}

// arbitrate is the referee's step. Either operand may come first.
func (s *pSyncBB) arbitrate(from int, first *messages.MaskedOperand) error {
	level := int(first.GetLevel())
	x, ok := decode(first.GetValue())
	if !ok || !s.checked(level) || s.Self != s.referee(level) || (from != s.Keeper && from != s.Owner(level)) {
		return s.Unexpected(from)
	}
	asker, other := s.Owner(level), s.Keeper
	if from == s.Keeper {
		other = asker
	}
	second, err := baseline.Expect[*messages.MaskedOperand](s.Program, other)
	if err != nil {
		return err
	}
	y, ok := decode(second.GetValue())
	if !ok || second.GetLevel() != first.GetLevel() {
		return s.Unexpected(other)
	}
	if from == s.Keeper {
		x, y = y, x
	}
	s.Port.Send(asker, &messages.BoundAnswer{Below: less(x, y)})
	return nil
}

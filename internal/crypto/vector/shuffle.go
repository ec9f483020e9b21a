package vector

import "slices"

// A Shuffle is a public index, prepared for gathering many vectors.
type Shuffle struct {
	index []int32
	// The index is cut into pieces, unless they would be too short to gain anything.
	pieces []piece
	places []byte // the index, counted from the start of each piece's source
	reach  int    // the end of the last source
	// covered is the lanes in pieces. Those of AVX2 read and write whole registers, so they leave out the last few.
	covered int
}

// A piece is up to a register of lanes, whose sources lie within a span of up to a register.
type piece struct{ lanes, from, span int32 }

// NewShuffle keeps index, which has no negative entry.
func NewShuffle(index []int32) *Shuffle {
	const shortest = 4
	s, register, end := &Shuffle{index: index}, 64, len(index)
	if !wide {
		register, end = 16, end-15
	}
	if !wide && !avx2 || end < 4*shortest {
		return s
	}
	highest := slices.Max(index)
	s.places, s.pieces = make([]byte, len(index)), make([]piece, 0, len(index)/register+1)
	for first := 0; first < end; s.covered = first {
		low, high, next := index[first], index[first], first+1
		for last := min(first+register, len(index)); next < last && int(max(high, index[next])-min(low, index[next])) < register; next++ {
			low, high = min(low, index[next]), max(high, index[next])
		}
		if low < 0 || len(s.pieces) > len(index)/shortest {
			return &Shuffle{index: index}
		}
		if !wide {
			low = max(0, min(low, highest-15))
			high = low + 15
		}
		s.pieces, s.reach = append(s.pieces, piece{int32(next - first), low, high - low + 1}), max(s.reach, int(high)+1)
		for ; first < next; first++ {
			s.places[first] = byte(index[first] - low)
		}
	}
	return s
}

// Apply is Gather with the prepared index.
func (s *Shuffle) Apply(dst, src []byte) {
	switch dst = dst[:len(s.index)]; {
	case s.pieces == nil || len(src) < s.reach:
		Gather(dst, src, s.index)
	case wide:
		shuffleWide(dst, src, s.places, s.pieces)
	default:
		shuffleAVX2(dst, src, s.places, s.pieces)
		Gather(dst[s.covered:], src, s.index[s.covered:])
	}
}

// Gather sets dst[i] = src[index[i]]. The two do not overlap.
func Gather(dst, src []byte, index []int32) {
	dst = dst[:len(index)]
	for i, at := range index {
		dst[i] = src[at]
	}
}

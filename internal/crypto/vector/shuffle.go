package vector

// A Shuffle is a public index, prepared for gathering many vectors.
type Shuffle struct {
	index []int32
	// The index is cut into pieces, unless they would be too short to gain anything.
	pieces []piece
	places []byte // the index, counted from the start of each piece's source
	reach  int    // the highest index, plus 1
}

// A piece is up to a register of lanes, whose sources lie within a span of up to a register.
type piece struct{ lanes, from, span int32 }

// NewShuffle keeps index, which has no negative entry.
func NewShuffle(index []int32) *Shuffle {
	const register, shortest = 64, 4
	s := &Shuffle{index: index}
	if !wide || len(index) < 4*shortest {
		return s
	}
	s.places, s.pieces = make([]byte, len(index)), make([]piece, 0, len(index)/register+1)
	for first := 0; first < len(index); {
		low, high, end := index[first], index[first], first+1
		for last := min(first+register, len(index)); end < last && max(high, index[end])-min(low, index[end]) < register; end++ {
			low, high = min(low, index[end]), max(high, index[end])
		}
		if low < 0 || len(s.pieces) > len(index)/shortest {
			return &Shuffle{index: index}
		}
		s.pieces, s.reach = append(s.pieces, piece{int32(end - first), low, high - low + 1}), max(s.reach, int(high)+1)
		for ; first < end; first++ {
			s.places[first] = byte(index[first] - low)
		}
	}
	return s
}

// Apply is Gather with the prepared index.
func (s *Shuffle) Apply(dst, src []byte) {
	if s.pieces == nil || len(src) < s.reach {
		Gather(dst, src, s.index)
	} else {
		shuffleWide(dst[:len(s.index)], src, s.places, s.pieces)
	}
}

// Gather sets dst[i] = src[index[i]]. The two do not overlap.
func Gather(dst, src []byte, index []int32) {
	dst = dst[:len(index)]
	for i, at := range index {
		dst[i] = src[at]
	}
}

package secret

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// A Layout rearranges a table: it can reorder its axes, fix some, and repeat it along new ones.
type Layout struct {
	outer []Stride
	// The innermost block has this many lanes. It is one stretch of the source, unless there is an index.
	block int
	index *vector.Shuffle
}

// Stride describes an axis of the result: its size, and the step between its values in the source,
// which is zero for a new axis.
type Stride struct{ Size, Step int }

// NewLayout takes the result's axes. The last varies fastest.
func NewLayout(axes []Stride) Layout {
	const shortRun, maxBlock = 128, 1024
	var merged []Stride
	for _, a := range axes {
		if last := len(merged) - 1; last >= 0 && merged[last].Step == a.Size*a.Step {
			merged[last] = Stride{merged[last].Size * a.Size, a.Step}
		} else if a.Size > 1 {
			merged = append(merged, a)
		}
	}
	last := len(merged) - 1
	if last >= 0 && merged[last].Step == 1 && (merged[last].Size >= shortRun || last == 0) {
		return Layout{outer: merged[:last], block: merged[last].Size}
	}
	// Short runs are not worth a copy each, so the last axes are gathered by an index.
	index := []int32{0}
	for ; last >= 0; last-- {
		a := merged[last]
		if len(index)*a.Size > maxBlock && (a.Step == 0 || len(index) >= shortRun/2) || len(index) >= shortRun && a.Step == 0 {
			break
		}
		inner := len(index)
		index = slices.Grow(index, inner*(a.Size-1))
		for value := 1; value < a.Size; value++ {
			for _, at := range index[:inner] {
				index = append(index, at+int32(value*a.Step))
			}
		}
	}
	return Layout{outer: merged[:last+1], block: len(index), index: vector.NewShuffle(index)}
}

// shape is the key under which an engine keeps a layout.
type shape [6]Stride

// Layout is NewLayout for a shape that may come again.
func (e *Engine) Layout(axes ...Stride) Layout {
	const mostKept = 512
	var key shape
	if e.backend == nil {
		lanes := 1
		for _, a := range axes {
			lanes *= a.Size
		}
		return Layout{block: lanes}
	}
	if copy(key[:], axes) < len(axes) {
		return NewLayout(axes)
	}
	layout, known := e.layouts[key]
	if !known {
		if len(e.layouts) == mostKept {
			clear(e.layouts)
		}
		layout = NewLayout(axes)
		e.layouts[key] = layout
	}
	return layout
}

// Spread returns a rearranged, in each of some ways that give the same number of lanes, end to end.
func (e *Engine) Spread(a Bits, layouts ...Layout) Bits {
	lanes := layouts[0].block
	for _, axis := range layouts[0].outer {
		lanes *= axis.Size
	}
	b := e.allocate(lanes*len(layouts), false)
	if b.share != nil {
		for i, l := range layouts {
			l.spread(b.Row(i, lanes).share, a.share, l.outer)
		}
	}
	return b
}

func (l *Layout) spread(dst, src []byte, axes []Stride) {
	switch {
	case l.block == 1 && len(axes) == 1 && axes[0].Step == 0:
		vector.Fill(dst, src[0])
	case len(axes) == 0 && l.index == nil:
		copy(dst, src)
	case len(axes) == 0:
		l.index.Apply(dst, src)
	case axes[0].Step == 0:
		part := len(dst) / axes[0].Size
		l.spread(dst[:part], src, axes[1:])
		replicate(dst, part)
	default:
		part := len(dst) / axes[0].Size
		for value := range axes[0].Size {
			l.spread(dst[value*part:][:part], src[value*axes[0].Step:], axes[1:])
		}
	}
}

package elimination

import (
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// maxHiddenValues bounds the tables of zeros that hide the topology.
const maxHiddenValues = 1 << 12

func hideable(public *dcop.Public, s algorithm.Settings) error {
	if s.HideTopology && len(public.Levels)*oblivious.Pad(public, false).Size > maxHiddenValues {
		return &oblivious.Refusal{
			Cause:  fmt.Sprintf("the topology can be hidden from elimination only while the variables, times the most values of any, are at most %d", maxHiddenValues),
			Advice: "use fewer, or try --algorithm anneal",
		}
	}
	return nil
}

func overWidth(s algorithm.Settings) error {
	return &oblivious.Refusal{Cause: fmt.Sprintf("the hidden graph is wider than the agreed max width of %d", s.MaxWidth), Advice: "raise that at all parties"}
}

// within accepts whatever fits.
func within(c oblivious.Committee, s algorithm.Settings) func(oblivious.Forecast) error {
	return func(f oblivious.Forecast) error {
		if refusal := Fits(c, f, s); refusal != nil {
			return refusal
		}
		return nil
	}
}

// Fits returns nil unless a run needs more than the agreed memory.
func Fits(c oblivious.Committee, f oblivious.Forecast, s algorithm.Settings) *oblivious.Refusal {
	memory := c.Cost(f.Load).Memory
	if memory <= float64(s.MaxMemory) && f.Load.Held < addressable {
		return nil
	}
	task, about := fmt.Sprint("for this graph of width ", f.Width), "about"
	if f.Preliminary {
		task = "to order this hidden graph"
	} else if f.Width > widest {
		task = fmt.Sprint("for this graph of width over ", widest)
	}
	if f.Width > widest || memory > 1<<50 {
		about, memory = "more than", min(memory, 1<<50)
	}
	return &oblivious.Refusal{
		Cause:  fmt.Sprintf("elimination needs %s %s %s, over the limit of %s", about, units.Bytes(memory), task, units.Bytes(float64(s.MaxMemory))),
		Advice: c.Advice(f.Load, s.MaxMemory, "try --algorithm anneal"),
	}
}

package oblivious

import (
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// Refusal says that a run is past an agreed limit. All parties come to the same one.
type Refusal struct{ Cause, Advice string }

func (e *Refusal) Error() string { return e.Cause + "; " + e.Advice }

// Is makes it match algorithm.ErrRefused.
func (*Refusal) Is(target error) bool { return target == algorithm.ErrRefused }

// Advice says what to try for a load that needs too much memory, and ends with another way out.
func (c Committee) Advice(load Load, maxMemory int64, otherwise string) string {
	advice := "raise --max-memory (max_memory in a manifest), or " + otherwise
	c.Threshold = 1
	switch lowest := c.Cost(load).Memory; {
	case lowest <= float64(maxMemory):
		return fmt.Sprintf("lower --threshold (%s at 1), %s", units.Bytes(lowest), advice)
	case lowest > 1<<40:
		return otherwise
	}
	return advice
}

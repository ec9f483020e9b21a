package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// The flags' limits are those of the packages behind them, to which a test ties them.
const (
	maxWidth      = 1 << 16
	maxGraphWidth = 40
	maxSweeps     = 1 << 24
	maxParties    = 1000
	maxDecimals   = 18
	maxCPUs       = 1024
	maxSeeds      = 20_000
	maxLatency    = 10 * time.Second
	maxCutoff     = 1000 * time.Hour
	unlimited     = math.MaxInt32
)

// count is a flag for a whole number in a range. Where the solver reads zero as "the default", the range starts above it.
type count struct {
	target      *int
	least, most int
}

// addCount adds a count, whose present value is the default. The range takes the place of %s in usage.
func addCount(cmd *cobra.Command, target *int, name string, least, most int, usage string) {
	span := fmt.Sprintf("%d to %d", least, most)
	if most == unlimited {
		span = fmt.Sprintf("%d or more", least)
	}
	cmd.Flags().Var(count{target, least, most}, name, strings.Replace(usage, "%s", span, 1))
}

func (c count) Type() string   { return "N" }
func (c count) String() string { return strconv.Itoa(*c.target) }

func (c count) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < c.least || n > c.most {
		return fmt.Errorf("use a whole number from %d to %d", c.least, c.most)
	}
	*c.target = n
	return nil
}

// threshold is a count, or "all". Its limit follows from the problem, so the solver checks that.
type threshold int

func (t *threshold) Type() string   { return "N" }
func (t *threshold) String() string { return units.Threshold(*t).String() }

func (t *threshold) Set(text string) error {
	if text == units.Threshold(actors.AllButOne).String() {
		*t = actors.AllButOne
	} else if (count{(*int)(t), 1, unlimited}).Set(text) != nil {
		return errors.New("use a whole number from 1 to under half the parties; elimination, anneal and auto also take more, or all")
	}
	return nil
}

// byteSize is a flag for an amount of memory.
type byteSize int64

func (b *byteSize) Type() string { return "SIZE" }

func (b *byteSize) String() string {
	if *b == 0 {
		return "0" // the help leaves this default out
	}
	return units.ExactBytes(int64(*b))
}

func (b *byteSize) Set(text string) error {
	size, err := units.ParseBytes(text)
	*b = byteSize(size)
	return err
}

// limit is a flag for a length of time, where 0 is no limit. A bare number is in seconds, as it is for pyDCOP.
type limit time.Duration

func (l *limit) Type() string { return "TIME" }

func (l *limit) String() string {
	if *l == 0 {
		return "0" // the help leaves this default out
	}
	return time.Duration(*l).String()
}

func (l *limit) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("use a time such as 500ms, 30s or 5m, under 292 years, or 0 for no limit")
	}
	*l = limit(d)
	return nil
}

// shortLimit is a flag for a length of time that has a bound.
type shortLimit struct {
	*limit
	takesZero bool
	most      time.Duration
}

func (s shortLimit) Set(text string) error {
	if s.limit.Set(text) == nil && time.Duration(*s.limit) <= s.most && (*s.limit > 0 || s.takesZero) {
		return nil
	}
	least := "above 0 and up"
	if s.takesZero {
		least = "from 0"
	}
	return fmt.Errorf("use a time %s to %s, such as 20ms or 5s", least, strings.TrimSuffix(s.most.String(), "0m0s"))
}

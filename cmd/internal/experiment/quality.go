package experiment

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// The values of Quality.Reference.
const (
	// Optimum was proven by a run of the study.
	Optimum = "optimum"
	// BestFound is the best cost of any run, and the optimum may be better.
	BestFound = "best_found"
)

// Quality is the part of a row that only an inexact study has.
type Quality struct {
	// Algorithm is the one that ran.
	Algorithm actors.Algorithm `json:"algorithm,omitempty"`
	// Sweeps is the study's setting, and PlannedSweeps what the solver took.
	Sweeps        int `json:"sweeps,omitempty"`
	PlannedSweeps int `json:"planned_sweeps,omitempty"`

	Maximize bool `json:"maximize,omitempty" csv:"-"`
	// FromFile is set if all seeds have the same problem.
	FromFile bool `json:"from_file,omitempty" csv:"-"`

	// The rest follows from all the rows, so the journal does not hold it. Gap is how much worse than
	// BestKnown the cost is. GapPercent is that as a part of BestKnown's size, and is empty where that divides by zero.
	BestKnown  string `json:"best_known,omitempty" csv:"number"`
	Reference  string `json:"reference,omitempty"`
	Gap        string `json:"gap,omitempty" csv:"number"`
	GapPercent string `json:"gap_percent,omitempty" csv:"number"`
}

// problemKey is the same for the rows that solved one problem.
type problemKey struct {
	name                                 string
	agents, values, maxCost, links, seed int
	density                              float64
}

func (r Row) problemKey() problemKey {
	if r.FromFile {
		return problemKey{name: r.Problem}
	}
	return problemKey{r.Problem, r.Agents, r.Values, r.MaxCost, r.Links, r.Seed, r.Density}
}

// loss is the cost, negated if the problem maximises. It is nil if the row has no sound answer.
func (r Row) loss() *big.Rat {
	cost, ok := new(big.Rat).SetString(r.Cost)
	switch {
	case !ok || r.Bad():
		return nil
	case r.Maximize:
		return cost.Neg(cost)
	}
	return cost
}

// setGaps compares each row with the best of its problem. That may also refute an unchecked row.
func setGaps(rows []Row) {
	problems := map[problemKey][]*Row{}
	for i, r := range rows {
		problems[r.problemKey()] = append(problems[r.problemKey()], &rows[i])
	}
	for _, same := range problems {
		var best *Row
		var least *big.Rat
		for _, r := range same {
			if loss := r.loss(); loss != nil && (best == nil || loss.Cmp(least) < 0) {
				best, least = r, loss
			}
		}
		if best == nil {
			continue
		}
		reference := BestFound
		for _, r := range same {
			if r.Status != Finished && r.Status != Unchecked {
				continue
			}
			if loss := r.loss(); loss != nil && loss.Cmp(least) == 0 {
				reference = Optimum
			} else {
				r.Status, r.Error = Wrong, fmt.Sprintf("run %d found a better answer, of cost %s", best.Run, best.Cost)
			}
		}
		for _, r := range same {
			r.BestKnown, r.Reference = best.Cost, reference
			if loss := r.loss(); loss != nil {
				r.Gap, r.GapPercent = gap(loss, least)
			}
		}
	}
}

func gap(loss, least *big.Rat) (absolute, percent string) {
	difference := new(big.Rat).Sub(loss, least)
	decimals, _ := difference.FloatPrec()
	switch {
	case difference.Sign() == 0:
		percent = "0"
	case least.Sign() != 0:
		ratio := new(big.Rat).Quo(difference, new(big.Rat).Abs(least))
		value, _ := ratio.Mul(ratio, big.NewRat(100, 1)).Float64()
		percent = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return difference.FloatString(decimals), percent
}

package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// statusError is the status of a run that failed.
const statusError actors.Status = "ERROR"

// answer is the outcome of a run, in the problem's own names and units.
type answer struct {
	status     actors.Status
	failure    error // set with statusError
	problem    *dcop.Problem
	assignment assignment
	found      bool   // there is an assignment, though a helper has no part in it
	cost       string // empty if there is none, or it is secret
	elapsed    time.Duration
	stats      actors.Stats
	deployed   bool // the settings are in a manifest
}

func (a answer) cutShort() bool { return a.status == actors.TimedOut || a.status == actors.Stopped }

// assignment lists variables and their values in the problem's order.
type assignment []decision

type decision struct {
	variable string
	value    dcop.Value
}

// add leaves out an auxiliary variable.
func (as *assignment) add(variable string, value dcop.Value) {
	if !dcop.IsAuxiliary(variable) {
		*as = append(*as, decision{variable, value})
	}
}

// newAnswer interprets what actors.Solve returned. The protocol never opens the total, so
// the cost is worked out here, from the whole problem.
func newAnswer(p *dcop.Problem, result *actors.Result, failure error, elapsed time.Duration) answer {
	a := answer{status: statusError, failure: failure, problem: p, elapsed: elapsed}
	if failure != nil {
		return a
	}
	a.stats = result.Stats
	if result.Assignment != nil {
		cost, feasible := p.Evaluate(result.Assignment)
		if !feasible {
			a.failure = errors.New("the assignment found breaks a hard constraint; this is a bug in pcsyncbb")
			return a
		}
		a.found, a.cost = true, p.FormatCost(cost)
		for i, v := range p.Variables {
			a.assignment.add(v.Name, v.Domain[result.Assignment[i]])
		}
	}
	a.status = result.Status
	return a
}

// writeText prints the answer for a person. A failure prints nothing: it belongs on stderr.
func (a answer) writeText(w io.Writer) error {
	if a.status == statusError {
		return nil
	}
	var b strings.Builder
	b.WriteString(a.headline() + "\n\n")
	if len(a.assignment) > 0 {
		b.WriteString(a.assignment.table(" = ") + "\n")
	} else if a.found && !a.deployed {
		b.WriteString("  (the problem has no variable)\n\n")
	} else if a.found {
		b.WriteString("  (this party owns no variable)\n\n")
	}
	if a.problem.Rounding > 0 {
		b.WriteString("Warning: " + roundingNote(a.problem) + ".\n\n")
	}
	if a.stats.Parties == 0 { // the run never began
		_, err := io.WriteString(w, strings.TrimSuffix(b.String(), "\n"))
		return err
	}
	fmt.Fprintf(&b, "%d parties, threshold %d: %s, %s\n", a.stats.Parties, a.stats.Threshold, a.work(), shortTime(a.elapsed))
	_, err := io.WriteString(w, b.String())
	return err
}

// work gives the counts that mean something for the algorithm.
func (a answer) work() string {
	if a.stats.Algorithm.Traits().Oblivious {
		gates := plural(a.stats.AndGates, "AND gate") + " in " + plural(a.stats.Rounds, "layer")
		if a.stats.Sweeps == 0 || a.cutShort() {
			return gates
		}
		return plural(int64(a.stats.Sweeps), "sweep") + ", " + gates
	}
	comparison := "private comparison"
	if a.stats.Threshold == 0 {
		comparison = "open comparison"
	}
	return plural(a.stats.Comparisons, comparison) + " in " + plural(a.stats.Rounds, "round")
}

func (a answer) headline() string {
	total := ", cost " + a.cost
	if a.cost == "" {
		total = ""
	} else if a.problem.Objective == dcop.Maximize {
		total = ", utility " + a.cost
	}
	ended, traits := "Stopped", a.stats.Algorithm.Traits()
	if a.status == actors.TimedOut {
		ended = "Timed out"
	}
	switch {
	case a.status == actors.Finished:
		return "Optimal assignment" + total + ":"
	case a.status == actors.Infeasible:
		advice := "To see which of them conflict, run"
		if a.deployed {
			advice = "Only someone who holds the whole problem can see which of them conflict, with"
		}
		return "Infeasible: no assignment meets the hard constraints.\n" + advice + ": pcsyncbb check --explain FILE"
	case a.status == actors.Feasible:
		return "Best assignment found" + total + " (not proven optimal):"
	case a.status == actors.Unsolved:
		advice := "Try more --sweeps, or an exact --algorithm"
		if a.deployed {
			advice = "Agree on more protocol.sweeps in the manifest, or on an exact protocol.algorithm"
		}
		return "Unsolved: no assignment was found that meets the hard constraints, though there may be one.\n" + advice + ": elimination or pc-syncbb."
	case !a.found && traits.Inexact:
		return ended + " before any assignment was found that meets the hard constraints."
	case !a.found && traits.Oblivious:
		return fmt.Sprintf("%s with no assignment: %s has none until it ends.", ended, a.stats.Algorithm)
	case !a.found:
		return ended + " before any assignment was found."
	default:
		return ended + ". Best assignment so far" + total + " (not proven optimal):"
	}
}

func (as assignment) table(separator string) string {
	const widest = 32 // one long name does not push the other values out
	width := 0
	for _, d := range as {
		width = max(width, min(widest, utf8.RuneCountInString(escape(d.variable))))
	}
	var b strings.Builder
	for _, d := range as {
		fmt.Fprintf(&b, "  %-*s%s%s\n", width, escape(d.variable), separator, escape(d.value.String()))
	}
	return b.String()
}

// MarshalJSON writes an object whose keys keep their order, which a map's would not.
func (as assignment) MarshalJSON() ([]byte, error) {
	members := make([]string, len(as))
	for i, d := range as {
		name, nameErr := json.Marshal(d.variable)
		value, valueErr := json.Marshal(d.value)
		if err := errors.Join(nameErr, valueErr); err != nil {
			return nil, err
		}
		members[i] = string(name) + ":" + string(value)
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// answerJSON has pyDCOP's keys, from status to msg_size, and then ours. Times are in seconds.
type answerJSON struct {
	Status     actors.Status    `json:"status"`
	Assignment assignment       `json:"assignment"`
	Cost       *json.Number     `json:"cost"`
	Violation  *int             `json:"violation"`
	Time       float64          `json:"time"`
	MsgCount   int64            `json:"msg_count"`
	MsgSize    int64            `json:"msg_size"`
	Algorithm  actors.Algorithm `json:"algorithm,omitempty"`
	Stats      statsJSON        `json:"stats"`
	Rounding   float64          `json:"rounding,omitempty"`
	Error      string           `json:"error,omitempty"`
}

type statsJSON struct {
	Parties      int     `json:"parties"`
	Threshold    int     `json:"threshold"`
	Bits         int     `json:"bits"`
	Comparisons  int64   `json:"comparisons"`
	Rounds       int64   `json:"rounds"`
	Improvements int64   `json:"improvements"`
	OfflineTime  float64 `json:"offline_time"`
	OnlineTime   float64 `json:"online_time"`
	AndGates     int64   `json:"and_gates"`
	GraphWidth   int     `json:"graph_width"`
	Sweeps       int     `json:"sweeps"`
}

func (a answer) writeJSON(w io.Writer) error {
	out := answerJSON{
		Status:     a.status,
		Assignment: a.assignment,
		Time:       seconds(a.elapsed),
		MsgCount:   a.stats.Messages,
		MsgSize:    a.stats.Bytes,
		Algorithm:  a.stats.Algorithm,
		Rounding:   roundingBound(a.problem),
		Stats: statsJSON{
			Parties:      a.stats.Parties,
			Threshold:    a.stats.Threshold,
			Bits:         a.stats.Bits,
			Comparisons:  a.stats.Comparisons,
			Rounds:       a.stats.Rounds,
			Improvements: a.stats.Improvements,
			OfflineTime:  seconds(a.stats.Offline),
			OnlineTime:   seconds(a.stats.Online),
			AndGates:     a.stats.AndGates,
			GraphWidth:   a.stats.GraphWidth,
			Sweeps:       a.stats.Sweeps,
		},
	}
	if a.cost != "" {
		out.Cost = new(json.Number(a.cost))
	}
	if a.found {
		out.Violation = new(0)
	}
	if a.failure != nil {
		out.Error = a.failure.Error()
	}
	return writeJSON(w, out)
}

// seconds converts a time, to the microsecond.
func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

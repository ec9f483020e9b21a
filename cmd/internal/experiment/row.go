package experiment

import (
	"bytes"
	"encoding/csv"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// The values of Row.Status.
const (
	// Finished has an answer that passed its check.
	Finished = "finished"
	// Infeasible found that there is no answer, as did the reference.
	Infeasible = "infeasible"
	// Unchecked finished, but the reference did not.
	Unchecked = "unchecked"
	// Feasible has an answer that meets the hard constraints, and is not proven optimal.
	Feasible = "feasible"
	// Unsolved found no such answer, though there may be one.
	Unsolved = "unsolved"
	// CutOff ran out of time. Its measures are those up to then, as is its cost if the study is inexact.
	CutOff = "cutoff"
	// Refused did not run, since the problem is past the system's limit on memory or width.
	Refused = "refused"
	// Wrong differs from the reference.
	Wrong = "wrong"
	// Failed ended with an error.
	Failed = "failed"
)

// Row is one run, or one job of an elastic run. Its tags are the columns of results.csv, where
// omitempty leaves a cell empty for a value that does not apply. Times are in seconds.
type Row struct {
	Run     int     `json:"run"`
	System  string  `json:"system"`
	Problem string  `json:"problem"`
	Agents  int     `json:"agents"`
	Values  int     `json:"values,omitempty"`
	Density float64 `json:"density,omitempty"`
	MaxCost int     `json:"max_cost,omitempty"`
	Links   int     `json:"links,omitempty"`
	Nodes   int     `json:"nodes"`
	Latency float64 `json:"latency_s"`
	Seed    int     `json:"seed"`

	Status string `json:"status"`
	// Cost is a decimal number, exact.
	Cost string `json:"cost,omitempty" csv:"number"`

	Start       float64 `json:"start_s,omitempty"`
	Wall        float64 `json:"wall_s"`
	CPU         float64 `json:"cpu_s,omitempty"`
	Online      float64 `json:"simulated_online_s"`
	Offline     float64 `json:"simulated_offline_s"`
	Comparisons int64   `json:"comparisons"`
	Rounds      int64   `json:"rounds"`
	Messages    int64   `json:"messages"`
	Bytes       int64   `json:"bytes"`
	Memory      int64   `json:"peak_memory_bytes,omitempty"`
	Bits        int     `json:"bits,omitempty"`
	Gates       int     `json:"gates,omitempty"`
	// Ands counts those of one comparison's circuit, or of an oblivious algorithm's whole run.
	Ands int `json:"and_gates,omitempty"`

	// These are for the whole search of a run that was cut off. See extrapolate.
	ExtrapolatedComparisons int64   `json:"extrapolated_comparisons,omitempty"`
	ExtrapolatedOnline      float64 `json:"extrapolated_online_s,omitempty"`
	ExtrapolatedOffline     float64 `json:"extrapolated_offline_s,omitempty"`

	Error string `json:"error,omitempty"`

	Quality
	// Handling is nil unless the row is a job of an elastic run that recorded it.
	*Handling

	// ExtrapolatedWall is a column only where some row has it.
	ExtrapolatedWall float64 `json:"extrapolated_wall_s,omitempty"`
}

// Handling is what the cluster did with a job. See cluster.JobRecord.
type Handling struct {
	Attempts int     `json:"attempts"`
	Moves    int     `json:"moves"`
	Queued   float64 `json:"queued_s"`
	Redone   float64 `json:"redone_s"`
}

// Label names a system at a number of sweeps, which is zero if the study sets none.
func Label(system string, sweeps int) string {
	if sweeps == 0 {
		return system
	}
	return system + ", sweeps " + strconv.Itoa(sweeps)
}

// Bad reports whether a run gave a wrong answer or none.
func (r Row) Bad() bool { return r.Status == Wrong || r.Status == Failed }

// encodeCSV writes the columns of Quality only for an inexact study, and those of Handling for an elastic one.
func encodeCSV(rows []Row, s *Study) ([]byte, error) {
	row := reflect.TypeFor[Row]()
	unused := map[string]bool{"Quality": !s.Inexact(), "Handling": s.Elastic == nil}
	unused["ExtrapolatedWall"] = !slices.ContainsFunc(rows, func(r Row) bool { return r.ExtrapolatedWall > 0 })
	fields := slices.DeleteFunc(reflect.VisibleFields(row), func(f reflect.StructField) bool {
		return f.Anonymous || f.Tag.Get("csv") == "-" || unused[row.Field(f.Index[0]).Name]
	})
	records := make([][]string, len(rows)+1)
	for _, field := range fields {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		records[0] = append(records[0], name)
		for i := range rows {
			var cell string
			switch value, absent := reflect.ValueOf(&rows[i]).Elem().FieldByIndexErr(field.Index); {
			case absent != nil, option == "omitempty" && value.IsZero():
			case value.CanInt():
				cell = strconv.FormatInt(value.Int(), 10)
			case value.CanFloat():
				cell = strconv.FormatFloat(value.Float(), 'f', -1, 64)
			case field.Tag.Get("csv") == "number":
				cell = value.String()
			default:
				cell = inert(value.String())
			}
			records[i+1] = append(records[i+1], cell)
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

// inert puts an apostrophe before text that a spreadsheet would take for a formula. Some
// spreadsheets begin a cell at a semicolon, a tab or a line break too.
func inert(text string) string {
	var out strings.Builder
	begins := true
	for _, r := range text {
		if begins && strings.ContainsRune("=+-@", r) {
			out.WriteByte('\'')
		}
		begins = strings.ContainsRune(";\t\r\n", r) || begins && (r == ' ' || r == '"')
		out.WriteRune(r)
	}
	return out.String()
}

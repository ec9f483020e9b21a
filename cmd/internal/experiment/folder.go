package experiment

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

// The files and folders in an output folder.
const (
	ResultsFile = "results.csv"
	ReportFile  = "report.html"
	PlotsDir    = "plots"
	// journalFile is the record from which the others are made: a header, and then a line for each run.
	journalFile    = "journal.jsonl"
	journalVersion = 1
)

type header struct {
	Version int             `json:"version"`
	Study   json.RawMessage `json:"study"`
	Files   []string        `json:"files,omitempty"`
	// Reading says how the Files were read.
	Reading int `json:"reading,omitempty"`
}

// Record is all that is kept of one run.
type Record struct {
	// Run counts from 1.
	Run     int    `json:"run"`
	Machine string `json:"machine"`
	// Elapsed is in seconds, with the start of the process and the checks.
	Elapsed float64 `json:"elapsed_s"`
	Rows    []Row   `json:"rows"`
	Events  []Event `json:"events,omitempty"`
	// Samples are those of an elastic run that differ from the one before.
	Samples []Sample `json:"samples,omitempty"`
	// SubmitterCPU is that of the process that drove an elastic run's jobs, in seconds.
	SubmitterCPU float64 `json:"submitter_cpu_s,omitempty"`
}

// Folder is a study's output folder, held by this process until Close.
type Folder struct {
	*Plan
	Dir     string
	Records []Record

	lock    *flock.Flock
	journal *os.File
}

// Open makes the folder, or reads the runs that it holds. It refuses one of another study.
func (p *Plan) Open(dir string) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w", err)
	}
	f := &Folder{Plan: p, Dir: dir, lock: flock.New(filepath.Join(dir, ".lock"))}
	if held, err := f.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock the output folder: %w", err)
	} else if !held {
		return nil, fmt.Errorf("another experiment is writing to %s; wait for it, or name another folder", dir)
	}
	if err := f.load(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close lets go of the folder.
func (f *Folder) Close() {
	_ = f.journal.Close() // every line was synced
	_ = f.lock.Close()
}

func (f *Folder) load() error {
	study, err := json.Marshal(f.Study)
	if err != nil {
		return err
	}
	want := header{journalVersion, study, f.digests, todaysReading}
	path := filepath.Join(f.Dir, journalFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		data, err = f.create(path, want)
	}
	if err != nil {
		return err
	}
	// A last line without its end was being written when the process died.
	data = data[:bytes.LastIndexByte(data, '\n')+1]
	if err := f.parse(path, data, want); err != nil {
		return err
	}
	if len(f.Records) == 0 {
		_, err = writeHeader(path, want) // with no run saved, an earlier reading binds nothing
	} else {
		err = os.Truncate(path, int64(len(data)))
	}
	if err != nil {
		return err
	}
	f.journal, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (f *Folder) create(path string, h header) ([]byte, error) {
	for _, name := range []string{ResultsFile, ReportFile, PlotsDir} {
		if _, err := os.Lstat(filepath.Join(f.Dir, name)); err == nil {
			return nil, fmt.Errorf("%s has %s but no %s to resume from; name another folder", f.Dir, name, journalFile)
		}
	}
	return writeHeader(path, h)
}

func writeHeader(path string, h header) ([]byte, error) {
	data, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	data = append(data, '\n')
	return data, atomicfile.Write(path, data, 0o644)
}

func (f *Folder) parse(path string, data []byte, want header) error {
	first, rest, _ := bytes.Cut(data, []byte("\n"))
	var got header
	switch err := json.Unmarshal(first, &got); {
	case got.Version > journalVersion:
		return fmt.Errorf("%s is from a newer pcsyncbb; upgrade, or name another folder", path)
	case err != nil || got.Version < 1:
		return fmt.Errorf("%s:1: this is not an experiment's journal; name another folder", path)
	case !bytes.Equal(got.Study, want.Study):
		return fmt.Errorf("%s was made with other settings, which %s shows; to resume, use the same study, --seeds and --cutoff, or else name another folder", f.Dir, journalFile)
	case !slices.Equal(got.Files, want.Files):
		return fmt.Errorf("a problem file has changed since %s was made; restore it, or name another folder", f.Dir)
	}
	for line := range bytes.Lines(rest) {
		var r Record
		if next := len(f.Records) + 1; json.Unmarshal(line, &r) != nil || r.Run != next || next > f.Runs() {
			return fmt.Errorf("%s:%d: the line is damaged; delete it and those after it to run them again", path, next+1)
		}
		f.Records = append(f.Records, r)
	}
	return nil
}

func (f *Folder) add(r Record) error {
	line, err := json.Marshal(r)
	if err == nil {
		_, err = f.journal.Write(append(line, '\n'))
	}
	if err == nil {
		err = f.journal.Sync()
	}
	if err != nil {
		return fmt.Errorf("cannot save run %d: %w", r.Run, err)
	}
	f.Records = append(f.Records, r)
	return f.writeResults()
}

// Rows returns the rows so far. A later run may change the gaps of earlier ones.
func (f *Folder) Rows() (rows []Row) {
	for _, r := range f.Records {
		rows = append(rows, r.Rows...)
	}
	if f.Inexact() {
		setGaps(rows)
	}
	return rows
}

func (f *Folder) writeResults() error {
	data, err := encodeCSV(f.Rows(), f.Study)
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(f.Dir, ResultsFile), data, 0o644)
}

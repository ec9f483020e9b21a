package state

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
)

// A file is three lines: this heading with the version, the SHA-256 of the third line, and a checkpoint as JSON.
const (
	heading = "pcsyncbb checkpoint %d"
	version = 2
)

type checkpoint struct {
	Problem []byte `json:"problem"`
	Attempt uint64 `json:"attempt"`
	run.Checkpoint
}

// version1 is the first release's checkpoint, with all but its name inside the algorithm's state.
type version1 struct {
	Problem []byte          `json:"problem"`
	Attempt uint64          `json:"attempt"`
	Search  json.RawMessage `json:"search"`
}

func (c checkpoint) name() Name {
	return Name{Attempt: c.Attempt, Round: c.Rounds, Finished: c.Finished}
}

func (c checkpoint) encode() ([]byte, error) {
	if c.Version1 {
		body, err := json.Marshal(version1{c.Problem, c.Attempt, c.Own})
		return frame(1, body), err
	}
	body, err := json.Marshal(c)
	return frame(version, body), err
}

func frame(version int, body []byte) []byte {
	return fmt.Appendf(nil, heading+"\n%x\n%s", version, sha256.Sum256(body), body)
}

func (c *checkpoint) parse(version int, body []byte) error {
	if version > 1 {
		return json.Unmarshal(body, c)
	}
	var old version1
	var inner struct {
		run.Counts
		Level int         `json:"level"`
		Best  map[int]int `json:"best"`
	}
	if err := json.Unmarshal(body, &old); err != nil {
		return err
	}
	err := json.Unmarshal(old.Search, &inner)
	*c = checkpoint{old.Problem, old.Attempt, run.Checkpoint{
		Counts: inner.Counts, Finished: inner.Level < 0, Values: inner.Best, Own: old.Search, Version1: true,
	}}
	return err
}

var errNewer = errors.New("a later release wrote this checkpoint; use that release")

// decode never quotes the file, which is secret.
func decode(data []byte) (c checkpoint, err error) {
	lines := bytes.SplitN(data, []byte("\n"), 3)
	var written int
	if _, err := fmt.Sscanf(string(lines[0]), heading, &written); err != nil || len(lines) != 3 || written < 1 {
		return c, errors.New("its heading is wrong")
	}
	if written > version {
		return c, errNewer
	}
	if string(lines[1]) != fmt.Sprintf("%x", sha256.Sum256(lines[2])) {
		return c, errors.New("its checksum is wrong")
	}
	if c.parse(written, lines[2]) != nil {
		return c, errors.New("its contents cannot be read")
	}
	return c, nil
}

// Outcome returns how a run would end at the checkpoint in a file's content.
func Outcome(data, problem []byte) (run.Outcome, error) {
	c, err := decode(data)
	if err == nil && !bytes.Equal(c.Problem, problem) {
		err = errors.New("it is from another problem, party or settings")
	}
	if err != nil {
		return run.Outcome{}, fmt.Errorf("the checkpoint cannot be used: %w", err)
	}
	return c.Outcome(), nil
}

func read(path string, problem []byte) (checkpoint, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return checkpoint{}, err
	}
	c, err := decode(data)
	switch {
	case errors.Is(err, errNewer):
		return c, fmt.Errorf("%s: %w", path, err)
	case err != nil:
		return c, damaged(path, err)
	case !bytes.Equal(c.Problem, problem):
		return c, fmt.Errorf("%s: this state is from another problem, party or settings; use those again, or choose another directory", path)
	case c.name().file() != filepath.Base(path):
		return c, damaged(path, errors.New("it has been renamed"))
	}
	return c, nil
}

func damaged(path string, cause error) error {
	return fmt.Errorf("%s: the checkpoint is damaged (%w); restore it, or remove it to resume from an earlier one or from the start", path, cause)
}

// Name names a checkpoint. It is the same at all parties.
type Name struct {
	Attempt uint64
	Round   int64
	// Finished is set if the checkpoint holds the answer of a run that ended.
	Finished bool
}

func (n Name) file() string { return fmt.Sprintf("%012d-%016x%s", n.Round, n.Attempt, suffix) }

// NewestFirst orders names.
func NewestFirst(a, b Name) int {
	return cmp.Or(cmp.Compare(b.Round, a.Round), cmp.Compare(b.Attempt, a.Attempt))
}

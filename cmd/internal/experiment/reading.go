package experiment

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
)

// todaysReading is the header's mark for how problem files are read. The first release wrote none.
const todaysReading = 2

// earlier is a folder whose runs were made under the first release's reading of some files.
type earlier struct {
	dir     string
	digests []string
}

// Continue has Plan read the problem files as the runs that are saved in dir did.
func (s *Study) Continue(dir string) {
	data, _ := os.ReadFile(filepath.Join(dir, journalFile)) // Open reports a journal that cannot be used
	first, runs, _ := bytes.Cut(data, []byte("\n"))
	var h header
	if json.Unmarshal(first, &h) == nil && h.Reading == 0 && bytes.Contains(runs, []byte("\n")) {
		s.earlier = earlier{dir, h.Files}
	}
}

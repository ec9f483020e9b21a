package experiment

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func openFixture(t *testing.T, journal []byte) (*Folder, error) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, journalFile), journal)
	f, err := must(must(Read("testdata/study.yaml", 0, 0)).Plan()).Open(dir)
	if err == nil {
		t.Cleanup(f.Close)
	}
	return f, err
}

func TestJournalOfVersion1(t *testing.T) {
	f := must(openFixture(t, must(os.ReadFile("testdata/journal-v1.jsonl"))))
	if got := must(encodeCSV(f.Rows(), f.Study)); !bytes.Equal(got, must(os.ReadFile("testdata/results-v1.csv"))) {
		t.Errorf("the results differ:\n%s", got)
	}
	for i, row := range f.Rows() {
		if task := f.tasks[i]; row.System != task.System.Name || row.Seed != task.Seed {
			t.Errorf("run %d is now %s", row.Run, task)
		}
	}
	if _, err := f.Open(f.Dir); err == nil || !strings.Contains(err.Error(), "another experiment") {
		t.Errorf("a second Open gave %v", err)
	}
}

func TestElasticJournalOfVersion1(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, journalFile), must(os.ReadFile("testdata/elastic-journal-v1.jsonl")))
	f := must(must(must(Read("testdata/elastic.yaml", 0, 0)).Plan()).Open(dir))
	defer f.Close()
	// Every old column keeps its place, and the new ones are empty.
	head, rows, _ := strings.Cut(string(must(os.ReadFile("testdata/elastic-results-v1.csv"))), "\n")
	want := head + ",attempts,moves,queued_s,redone_s\n" + strings.ReplaceAll(rows, "\n", ",,,,\n")
	if got := string(must(encodeCSV(f.Rows(), f.Study))); got != want || len(f.Records[0].Events) != 1 {
		t.Errorf("the results differ, or the event is lost:\n%s", got)
	}
}

func TestTornLineIsWrittenAgain(t *testing.T) {
	journal := must(os.ReadFile("testdata/journal-v1.jsonl"))
	last := must(openFixture(t, journal)).Records[3]
	for _, lost := range []int{1, 2, 100} {
		f := must(openFixture(t, journal[:len(journal)-lost]))
		if len(f.Records) != 3 {
			t.Fatalf("%d runs are kept, want 3", len(f.Records))
		}
		if err := f.add(last); err != nil || !bytes.Equal(must(os.ReadFile(filepath.Join(f.Dir, journalFile))), journal) {
			t.Errorf("with %d bytes lost, the journal is not made whole: %v", lost, err)
		}
	}
}

func TestForeignJournalsAreRefused(t *testing.T) {
	journal := string(must(os.ReadFile("testdata/journal-v1.jsonl")))
	for want, changed := range map[string]string{
		"newer pcsyncbb":          strings.Replace(journal, `"version":1`, `"version":2`, 1),
		"other settings":          strings.Replace(journal, `"seeds":2`, `"seeds":3`, 1),
		"file has changed":        strings.Replace(journal, `"study"`, `"files":["00"],"study"`, 1),
		":3: the line is damaged": strings.Replace(journal, `{"run":2`, `{"run":1`, 1),
		"not an experiment's":     "notes\n",
	} {
		if _, err := openFixture(t, []byte(changed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTextIsNoFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", " @x": " '@x", "\t-2": "\t'-2", "a;+b": "a;'+b", "P-SyncBB": "P-SyncBB",
	} {
		if got := inert(text); got != want {
			t.Errorf("inert(%q) = %q, want %q", text, got, want)
		}
	}
	if csv := string(must(encodeCSV([]Row{{Cost: "-1.5"}}, &Study{}))); !strings.Contains(csv, ",-1.5,") {
		t.Errorf("a negative cost is no longer a number:\n%s", csv)
	}
}

// FuzzFiles reads any bytes as a journal and as a study. A refusal must name the file or its folder.
func FuzzFiles(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/journal-v1.jsonl")))
	f.Add(must(os.ReadFile("testdata/study.yaml")))
	f.Fuzz(func(t *testing.T, data []byte) {
		folder, err := openFixture(t, data)
		if err == nil {
			_, err = encodeCSV(folder.Rows(), &Study{Systems: []System{{Algorithm: actors.Auto}}, Elastic: &Elastic{}})
			folder.Close()
		}
		path := filepath.Join(t.TempDir(), "study.yaml")
		write(t, path, data)
		_, studyErr := Read(path, 0, 0)
		for _, err := range []error{err, studyErr} {
			if err != nil && !strings.Contains(err.Error(), filepath.Dir(filepath.Dir(path))) {
				t.Errorf("the error names no file: %v", err)
			}
		}
	})
}

package manifest

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const fixture = "testdata/v1.yaml"

func fixtureText(t testing.TB) string {
	data, err := os.ReadFile(fixture)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readText(t testing.TB, dir, text string) (*Manifest, error) {
	path := filepath.Join(dir, "m")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestVersion1Opens(t *testing.T) {
	m, err := Read(fixture)
	if err != nil {
		t.Fatal(err)
	}
	want := dcop.Public{
		Parties: []string{"a", "b", "c"}, Levels: []dcop.Level{{Name: "p", Owner: 0, Size: 3}, {Name: "q", Owner: 1, Size: 2}},
		Decimals: 1, LevelSpan: 100, Forbids: true, TablesPerLevel: 1, Cap: new(dcop.Cost(125)),
	}
	if p := m.Protocol; !reflect.DeepEqual(m.Public, want) || p.Threshold != 1 || p.Width != 1024 || p.Bounds != actors.LocalBounds || !p.RevealTotal {
		t.Errorf("got %+v", m)
	}
}

func TestDigestCoversEverySettingButNoAddress(t *testing.T) {
	m, err := Read(fixture)
	if err != nil {
		t.Fatal(err)
	}
	digest := m.Digest()
	if m.Parties[1].Address = "192.0.2.9:1"; !bytes.Equal(m.Digest(), digest) {
		t.Error("an address changed the digest")
	}
	for _, values := range [][]string{{"x", "y"}, {"y", "x"}} {
		before := digest
		m.Values[1] = values
		if digest = m.Digest(); bytes.Equal(digest, before) {
			t.Errorf("the manifest does not carry the values %q", values)
		}
	}
	for field, value := range reflect.ValueOf(&m.Protocol).Elem().Fields() {
		if field.Name == "Simulate" {
			continue // no deployment has it
		}
		switch value.Kind() {
		case reflect.Bool:
			value.SetBool(!value.Bool())
		case reflect.String:
			value.SetString("other")
		default:
			value.SetInt(99)
		}
		before := digest
		if digest = m.Digest(); bytes.Equal(digest, before) {
			t.Errorf("the manifest does not carry Protocol.%s", field.Name)
		}
	}
}

func TestEverySettingIsReadBack(t *testing.T) {
	m, err := Read(fixture)
	if err != nil {
		t.Fatal(err)
	}
	m.Protocol = actors.Protocol{
		Algorithm: actors.PCSyncBB, Threshold: 2, Width: 3, Bounds: actors.NoBounds, Comparator: actors.SharedComparator, Circuit: actors.AdderCircuit,
		Shares: actors.PaillierShares, Beam: 4, HideTopology: true, RevealTotal: true,
	}
	if again, err := readText(t, t.TempDir(), string(m.Encode())); err != nil || again.Protocol != m.Protocol {
		t.Errorf("got %+v, %v", again, err)
	}
}

func TestFaultsAreLocated(t *testing.T) {
	for _, c := range [][3]string{
		{`(?s)  - name: "c".*?\n\n`, "", "m:4: fewer than three parties"},
		{`name: "c"`, `name: "a"`, `m:11: an earlier party, "a", has this name too`},
		{`ed25519:.*`, "ed25519:" + strings.Repeat("0", 64), `m:9: an earlier party, "a", has this key too`},
		{`ed25519:`, "", "m:6: key: this is not a public key"},
		{`127.0.0.1:\d+`, "0.0.0.0:1", "m:7: the address must be"},
		{`127.0.0.1:\d+`, "host", "m:7: the address must be"},
		{`name: "q"`, `name: p`, `m:17: variable "p" is listed twice`},
		{`owner: "b"`, `owner: z`, `m:17: the owner of "q" is not among the parties`},
		{`size: 2`, `size: 0`, "m:17: the size must be"},
		{`, size: 2`, ``, `m:17: variable "q" has no values`},
		{`size: 2`, `values: []`, `m:17: variable "q" has no values`},
		{`size: 2`, `size: 2, values: [x]`, `m:17: variable "q" has size 2 and 1 values`},
		{`size: 2`, `values: [1, "1"]`, `m:17: variable "q" has the value "1" twice`},
		{`objective: min`, `objective: least`, "m:19: the objective must be"},
		{`objective: min`, `objective: max`, "m:24: a cap cannot go"},
		{`level_span: 10`, `level_span: 0`, "m:21: level_span must be"},
		{`level_span: 10`, ``, "m: level_span is missing"},
		{`cap: 12.5`, `cap: 12.55`, "m:24: cap must be"},
		{`bounds: local`, `max_memory: 1GiB`, "m:29: algorithm pc-syncbb has no use for protocol.max_memory"},
		{`bounds: local`, `algorithm: syncbb`, "m:29: algorithm must be one of"},
		{`bounds: local`, `bounds: all`, "m:29: bounds must be one of"},
	} {
		text := regexp.MustCompile(c[0]).ReplaceAllString(fixtureText(t), c[1])
		if _, err := readText(t, t.TempDir(), text); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

func TestEliminationHasOnlyItsOwnKeys(t *testing.T) {
	data, err := os.ReadFile("testdata/v1-elimination.yaml")
	if err != nil {
		t.Fatal(err)
	}
	m, err := readText(t, t.TempDir(), string(data))
	want := actors.Protocol{Algorithm: actors.Elimination, Threshold: 1, MaxMemory: 512 << 20, MaxWidth: 3, HideTopology: true}
	if err != nil || m.Protocol != want || !bytes.Equal(m.Encode(), data) {
		t.Fatalf("got %+v, %v", m, err)
	}
	if m.Protocol.MaxMemory, m.Protocol.MaxWidth = defaultMemory, 0; bytes.Contains(m.Encode(), []byte("max_")) {
		t.Errorf("a default is written:\n%s", m.Encode())
	}
	for _, c := range [][3]string{
		{"cap: 12.5", "tables_per_level: 1", "m:23: algorithm elimination has no use for tables_per_level"},
		{"threshold: 1", "width: 1", "m:27: algorithm elimination has no use for protocol.width"},
		{"threshold: 1", "bounds: local", "m:27: algorithm elimination has no use for protocol.bounds"},
		{"512MiB", "512", "m:28: max_memory: use a size"},
		{"hide_topology: true", "", "m:29: max_width pads a hidden graph"},
	} {
		if _, err := readText(t, t.TempDir(), strings.Replace(string(data), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

func FuzzRead(f *testing.F) {
	dir := f.TempDir()
	f.Add(fixtureText(f))
	f.Add(strings.Replace(fixtureText(f), "size: 2", `values: ["a, b", 1.0]`, 1))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := readText(t, dir, text)
		if err != nil {
			return
		}
		if again, err := readText(t, dir, string(m.Encode())); err != nil || !reflect.DeepEqual(again, m) {
			t.Fatalf("%v after writing\n%s", err, m.Encode())
		}
	})
}

func TestAnnealingHasOnlyItsOwnKeys(t *testing.T) {
	data, err := os.ReadFile("testdata/v1-anneal.yaml")
	if err != nil {
		t.Fatal(err)
	}
	m, err := readText(t, t.TempDir(), string(data))
	want := actors.Protocol{Algorithm: actors.Anneal, Threshold: 1, MaxMemory: 512 << 20, Sweeps: 50, MaxDegree: 4, HideTopology: true}
	if err != nil || m.Protocol != want || !bytes.Equal(m.Encode(), data) {
		t.Fatalf("got %+v, %v", m, err)
	}
	for _, c := range [][3]string{
		{"threshold: 1", "max_width: 1", "m:27: algorithm anneal has no use for protocol.max_width"},
		{"algorithm: anneal", "algorithm: elimination", "m:29: algorithm elimination has no use for protocol.sweeps"},
		{"sweeps: 50", "sweeps: -1", "m:29: sweeps"},
		{"hide_topology: true", "", "m:30: max_degree pads a hidden graph"},
	} {
		if _, err := readText(t, t.TempDir(), strings.Replace(string(data), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

package source

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

var packedPairs = []string{"pair.wcsp.gz", "pair.wcsp.xz", "pair.wcsp.bz2"}

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func xzipped(t *testing.T, data []byte, blockSize int64) []byte {
	t.Helper()
	var b bytes.Buffer
	w, err := xz.WriterConfig{DictCap: 4096, BlockSize: blockSize}.NewWriter(&b)
	if err != nil {
		t.Fatal(err)
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func TestReadUnpacks(t *testing.T) {
	want := fixture(t, "pair.wcsp")
	for _, name := range packedPairs {
		files, err := Read(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		if f := files[0]; !bytes.Equal(f.Text, want) || f.Stem() != "pair" || f.Extension() != ".wcsp" {
			t.Errorf("%s: got %s%s with %q", name, f.Stem(), f.Extension(), f.Text)
		}
		if got, _, err := unpack(name, bytes.Repeat(fixture(t, name), 2), 2*len(want)); !bytes.Equal(got, bytes.Repeat(want, 2)) {
			t.Errorf("%s, two streams: got %q, %v", name, got, err)
		}
	}
}

func TestDamageNeverGivesOtherText(t *testing.T) {
	want := fixture(t, "pair.wcsp")
	for _, name := range packedPairs {
		data := fixture(t, name)
		for at := 10; at < len(data); at++ {
			if _, _, err := unpack(name, data[:at], MaxBytes); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%s cut at %d: got %v", name, at, err)
			}
			data[at] ^= 0x10
			if got, _, err := unpack(name, data, MaxBytes); err == nil && !bytes.Equal(got, want) {
				t.Errorf("%s changed at %d: got %q", name, at, got)
			}
			data[at] ^= 0x10
		}
	}
}

func TestUnpackRefuses(t *testing.T) {
	for want, data := range map[string][]byte{
		"dictionary is past":    fixture(t, "wide.xz"),
		"128 xz blocks":         xzipped(t, make([]byte, maxBlocks+1), 1),
		"unpacks past":          xzipped(t, make([]byte, 100*(maxBlocks+1)), 100),
		"with xz inside gzip":   gzipped(fixture(t, "pair.wcsp.xz")),
		"with tar inside gzip":  gzipped(append(make([]byte, 257), "ustar\x00"...)),
		"gzip data is damaged,": append(fixture(t, "pair.wcsp.gz"), "and some more"...),
	} {
		if _, _, err := unpack("p", data, 1000); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestBombsTakeBoundedMemory(t *testing.T) {
	megabyte := make([]byte, 1<<20)
	for _, bomb := range [][]byte{
		bytes.Repeat(gzipped(megabyte), 100), bytes.Repeat(xzipped(t, megabyte, 0), 100), fixture(t, "bomb.bz2"),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := unpack("p", bomb, len(megabyte))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "unpacks past") || used > 16<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", packing(bomb), err, used)
		}
	}
}

func TestFilesShareTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.gz")
	if err := os.WriteFile(path, bytes.Repeat(gzipped(bytes.Repeat([]byte("\n"), MaxBytes/64)), 33), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, path); err == nil || !strings.Contains(err.Error(), "unpacks past the limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
}

func FuzzUnpack(f *testing.F) {
	for _, name := range append(packedPairs, "wide.xz", "bomb.bz2") {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		const limit = 1 << 12
		content, packed, err := unpack("p", data, limit)
		if packed && len(content) > limit || !packed && (err != nil || !bytes.Equal(content, data)) {
			t.Errorf("got %d bytes, %v", len(content), err)
		}
	})
}

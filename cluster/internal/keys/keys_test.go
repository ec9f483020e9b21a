package keys

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// private copies a fixture, since a checkout does not keep its permissions.
func private(t testing.TB, fixture string) (path string, data []byte) {
	data, err := os.ReadFile(filepath.Join("testdata", fixture))
	path = filepath.Join(t.TempDir(), fixture)
	if err = errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path, data
}

func TestVersion1Opens(t *testing.T) {
	path, _ := private(t, "private-v1.key")
	key, err := ReadPrivate(path)
	if err != nil || PublicOf(key).String() != "ed25519:a60328b632b02aaf811aea3a3fdf65825cf7c30fa7dcefe3669b165d81c8020b" {
		t.Fatalf("got another key, or %v", err)
	}
	if _, err := ReadGossip(path); err == nil || !strings.Contains(err.Error(), ":3: this is not a gossip key") {
		t.Errorf("as a gossip key: %v", err)
	}
	path, _ = private(t, "gossip-v1.key")
	if key, err := ReadGossip(path); err != nil || len(key) != secretSize {
		t.Errorf("%d bytes, %v", len(key), err)
	}
}

func TestAMissingKeySaysHowToGetOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	if _, err := ReadPrivate(path); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), `"pcsyncbb keygen"`) {
		t.Errorf("a private key: %v", err)
	}
	if _, err := ReadGossip(path); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "the others have") {
		t.Errorf("a gossip key: %v", err)
	}
}

func TestAKeyIsPrivateAndNeverOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	made, err := NewPrivate(path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := NewGossip(path); !errors.Is(err, fs.ErrExist) {
		t.Errorf("overwriting: %v", err)
	}
	if read, err := ReadPrivate(path); err != nil || !bytes.Equal(read, made) {
		t.Errorf("got another key, or %v", err)
	}
	if runtime.GOOS == "windows" {
		return
	}
	if err := os.Chmod(path, 0o640); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadPrivate(path); err == nil || !strings.Contains(err.Error(), "chmod 600") {
		t.Errorf("readable by the group: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	path, data := private(f, "private-v1.key")
	secret := string(data[len(data)-60 : len(data)-30])
	f.Add(data)
	f.Add(bytes.Replace(data, []byte("secret: "), []byte("secret "), 1))
	f.Add(data[:len(data)-4])
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		key, err := ReadPrivate(path)
		if err != nil {
			if strings.Contains(err.Error(), secret) {
				t.Fatalf("the error quotes the secret: %v", err)
			}
			return
		}
		var public Public
		if text, _ := PublicOf(key).MarshalText(); public.UnmarshalText(text) != nil || !bytes.Equal(public, PublicOf(key)) {
			t.Fatalf("%s does not read back", text)
		}
	})
}

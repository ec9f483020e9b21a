package dcop

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"
)

func TestWCSP(t *testing.T) {
	checkEdits(t, "ring.wcsp", []editCase{
		{nil, 0, "7"},
		{[]string{"ring", "# a note\nring", "\n3 3 3", "\n-3 3 3"}, 0, "7"},
		{[]string{"0 4 0", "0 0 1 10"}, 0, "13"},
		{[]string{"6 100", "6 8"}, 0, "7"},
		{[]string{"6 100", "6 7"}, 0, "infeasible"},
		{[]string{"100", "9223372036854775807"}, 0, "7"},
		{[]string{"100", "99999999999999999999"}, 0, "7"},
		{[]string{"0 4 0", "0 9223372036854775807 0"}, 0, "infeasible"},
		{[]string{">= 2 1", ">= 2 0"}, 0, "13"},
		{[]string{">= 2 1", "sgcc var 1 0"}, 13, `"sgcc" is not supported`},
		{[]string{">= 2 1", ">= 2"}, 13, "ends before"},
		{[]string{"3 3 6", "3 3 5"}, 13, "goes on"},
		{[]string{"\n3 3 3", "\n3 0 3"}, 2, "empty"},
		{[]string{"\n3 3 3", "\n3 3 4"}, 7, "domain sizes"},
		{[]string{"2 1 2 0 -1", "2 1 2 0 -2"}, 7, "not defined"},
		{[]string{"2 1 2 0 -1", "2 1 3 0 -1"}, 7, "out of range"},
		{[]string{"2 9", "3 9"}, 11, "out of range"},
		{[]string{"2 9", "2 -9"}, 11, "negative"},
		{[]string{"2 9", "2 9.5"}, 11, "whole number"},
	})
}

// randomWCSP has tables, shared tables, constants and every formula that is read.
func randomWCSP(r *rand.Rand) string {
	const variables, size, functions = 5, 3, 7
	text := fmt.Sprintf("p %d %d %d %d\n%s\n", variables, size, functions, 15+r.IntN(40), strings.Repeat("3 ", variables))
	scope := func(arity int) string { return strings.Trim(fmt.Sprint(r.Perm(variables)[:arity]), "[]") }
	sharedArity, sharedDefault := 1+r.IntN(4), r.IntN(5)
	table := func(sign string, arity, fallback int) {
		text += fmt.Sprintf("%s%d %s %d 2\n", sign, arity, scope(arity), fallback)
		for range 2 {
			for range arity {
				text += fmt.Sprint(r.IntN(size), " ")
			}
			text += fmt.Sprintln(r.IntN(5) * r.IntN(8))
		}
	}
	table("-", sharedArity, sharedDefault)
	for range functions - 1 {
		switch r.IntN(6) {
		case 0:
			text += fmt.Sprintf("%d %s %d -1\n", sharedArity, scope(sharedArity), sharedDefault)
		case 1:
			text += fmt.Sprintf("0 %d 0\n", r.IntN(5))
		case 2:
			text += fmt.Sprintf("2 %s -1 %s %d %d\n", scope(2), []string{">=", ">", "<=", "<", "="}[r.IntN(5)], r.IntN(5)-2, r.IntN(3))
		case 3:
			text += fmt.Sprintf("2 %s -1 disj %d %d %d\n", scope(2), r.IntN(4), r.IntN(4), r.IntN(9))
		default:
			table("", 1+r.IntN(4), r.IntN(9))
		}
	}
	return text
}

func TestWCSPIsReadAsToulbar2ReadsIt(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		checkAgainstToulbar2(t, "p.wcsp", randomWCSP(r))
	}
}

func TestEveryFormatAsPeopleSaveIt(t *testing.T) {
	wide := func(text string, order binary.AppendByteOrder) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	for _, name := range []string{"shifts.xml", "ring.wcsp", "kiln.cfn", "delivery.yaml"} {
		text := readFile(t, "testdata/"+name)
		want := mustLoad(t, text)
		latin1, err := charmap.ISO8859_1.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		for form, saved := range map[string]string{
			"bom": "\ufeff" + text, "LATIN.XML": latin1, "dos.WCSP": strings.ReplaceAll(text, "\n", "\r\n") + "\x1a",
			"spaced.txt": "\n" + strings.ReplaceAll(text, "\n", "  \n\n"), "le.YAML": wide("\ufeff"+text, binary.LittleEndian),
			"bare-le": wide(text, binary.LittleEndian), "bare-be": wide(text, binary.BigEndian), "-": text,
		} {
			got, err := loadSaved(t, form, saved)
			if err == nil && len(got.Warnings) == len(want.Warnings) {
				got.Warnings = want.Warnings // They name the file and the line.
			}
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s as %s: got %v, %v; want %v", name, form, got, err, want)
			}
		}
	}
}

// loadSaved loads text from a file of that name. For "-", that file is standard input.
func loadSaved(t *testing.T, name, text string) (*Problem, error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if name != "-" {
		return Load(path)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func(stdin *os.File) { os.Stdin, _ = stdin, f.Close() }(os.Stdin)
	os.Stdin = f
	return Load("-")
}

func TestDeclaredCodePage(t *testing.T) {
	text := editFixture(t, "shifts.xml", "UTF-8", "windows-1251", "café shifts", "\xe8\xec\xff", "Zoé", "Zoe")
	if got := mustLoad(t, text).Name; got != "имя" {
		t.Errorf("the name is %q", got)
	}
}

func TestWrongKindOfFile(t *testing.T) {
	for _, c := range [][3]string{
		{"p.wcsp.gz", "\x1f\x8b\x08", "gzip data is cut short"},
		{"p.wcsp.zip", "PK\x03\x04", "packed with zip"},
		{"p.cfn", `{"problem": {}}`, `"name" is expected`},
		{"p.WCSP", "p 3 3 x 1", "number of cost functions"},
		{"p.xml", "", "no <instance>"},
		{"p.xml", "<html/>", "not XCSP"},
		{"mixed.wcsp", "é\xe9 1 1 0 1 1", "UTF-8"},
	} {
		if _, err := loadSaved(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[2])
		}
	}
	if _, err := Load("testdata/delivery.yaml", "testdata/ring.wcsp"); err == nil || !strings.Contains(err.Error(), "alone") {
		t.Errorf("two formats at once: got %v", err)
	}
}

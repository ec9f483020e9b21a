package cluster

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestCommentsListEveryFieldOfTheStatusTypes(t *testing.T) {
	source, err := os.ReadFile("status.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, typ := range []reflect.Type{reflect.TypeFor[Status](), reflect.TypeFor[NodeStatus](), reflect.TypeFor[JobStatus]()} {
		_, comment, _ := strings.Cut(string(source), "// "+typ.Name()+" describes")
		comment, _, _ = strings.Cut(comment, "\ntype ")
		comment = strings.Join(strings.Fields(comment), " ") + " "
		for field := range typ.Fields() {
			if want := "// " + field.Name + " " + strings.ReplaceAll(field.Type.String(), "workers.", "") + " "; !strings.Contains(comment, want) {
				t.Errorf("the comment on %s lacks %q", typ.Name(), want)
			}
		}
	}
}

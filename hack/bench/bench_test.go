package main

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for the launcher.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == launchArgument {
		main()
		return
	}
	os.Exit(m.Run())
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestDisagreementIsAnError(t *testing.T) {
	missing, excess := finding{"tom", kindMissing, "run device/plc"}, finding{"tom", kindExcess, "run device/plc"}
	if err := compareFindings([]finding{missing, excess}, []finding{excess, missing}); err != nil {
		t.Error(err)
	}
	wantError(t, compareFindings([]finding{missing, excess}, []finding{missing}), "only Plantward finds tom: excess run device/plc")
	wantError(t, compareFindings(nil, []finding{missing}), "only clingo finds tom: missing run device/plc")
	wantError(t, compareFixedUsers(nil, []finding{missing}), "tom")
	wantError(t, compareFixedUsers([]printedFix{{User: "amy"}, {User: "tom"}}, []finding{missing}), "amy")
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	ballast := bytes.Repeat([]byte{1}, 300*megabyte)
	output := filepath.Join(t.TempDir(), "out")
	used, err := command{arguments: []string{"echo", "hello"}, output: output, exitCodes: []int{0}}.measure(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if used.PeakBytes < megabyte/10 || used.PeakBytes >= int64(len(ballast)) {
		t.Errorf("echo peaked at %d bytes", used.PeakBytes)
	}
	runtime.KeepAlive(ballast)
	if printed, err := os.ReadFile(output); err != nil || string(printed) != "hello\n" {
		t.Errorf("the output is %q, with the error %v", printed, err)
	}
}

func TestAFailedCommandIsNotAFigure(t *testing.T) {
	failing := command{arguments: []string{"sh", "-c", "echo bad input >&2; exit 2"}, output: filepath.Join(t.TempDir(), "out"), exitCodes: []int{0, 1}}
	_, err := failing.measure(t.Context())
	wantError(t, err, "exit code 2\nbad input")
}

func TestTargetsAreJudged(t *testing.T) {
	r := report{judged: true}
	r.add(speedRow("fast", 15, time.Second, usage{Wall: 15 * time.Second}))
	r.add(speedRow("slow", 15, time.Second, usage{Wall: 14 * time.Second}))
	r.add(speedRow("alone", 15, time.Second, usage{}))
	var out strings.Builder
	r.print(&out)
	for _, want := range []string{"| 15.0× |  | met |", "| 14.0× |  | **missed** |", "| alone | 15× faster | 1.00 s |  |  |  | not judged |"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

func TestStatistics(t *testing.T) {
	var values []int
	for i := 40; i > 0; i-- {
		values = append(values, i)
	}
	got := []int{percentile(values, 50), percentile(values, 95), percentile(values, 100), percentile(values[:1], 50)}
	if want := []int{20, 38, 40, 40}; !slices.Equal(got, want) {
		t.Errorf("got the percentiles %v, want %v", got, want)
	}
	if got, want := spaced(values, 4), []int{40, 30, 20, 10}; !slices.Equal(got, want) {
		t.Errorf("got the sample %v, want %v", got, want)
	}
}

func TestMissingClingoIsExplained(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", t.TempDir())
	wantError(t, run(t.Context(), []string{"-smoke", "-plantward", self}), "apt-get install gringo")
}

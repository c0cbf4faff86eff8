package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// launchArgument makes this program a launcher, which runs one command and
// prints its usage. On Linux a child's peak memory starts at its parent's, so
// the benchmark, which holds whole plants, cannot be the parent.
const launchArgument = "-launch"

const stopGrace = 10 * time.Second

// usage is what one process took.
type usage struct {
	Wall, CPU time.Duration
	PeakBytes int64
	ExitCode  int
}

// launch runs arguments[1:] with its standard output in the file arguments[0].
func launch(ctx context.Context, arguments []string) error {
	if len(arguments) < 2 {
		return errors.New("the launcher needs a file and a command")
	}
	output, err := os.Create(arguments[0])
	if err != nil {
		return err
	}
	cmd := stoppable(ctx, stopGrace, arguments[1], arguments[2:]...)
	cmd.Stdout, cmd.Stderr = output, os.Stderr
	start := time.Now()
	err = cmd.Run()
	wall, state := time.Since(start), cmd.ProcessState
	if state == nil {
		return errors.Join(err, output.Close())
	}
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	used := usage{Wall: wall, CPU: state.UserTime() + state.SystemTime(), PeakBytes: peak, ExitCode: state.ExitCode()}
	return errors.Join(output.Close(), json.NewEncoder(os.Stdout).Encode(used))
}

func stoppable(ctx context.Context, grace time.Duration, name string, arguments ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, grace
	return cmd
}

// command is a process to measure.
type command struct {
	arguments []string
	// output is the file for its standard output.
	output    string
	exitCodes []int
}

// measure runs the command to its end. If ctx ends it first, the usage until then comes with ctx's error.
func (c command) measure(ctx context.Context) (usage, error) {
	self, err := os.Executable()
	if err != nil {
		return usage{}, err
	}
	var stdout, stderr bytes.Buffer
	cmd := stoppable(ctx, 2*stopGrace, self, append([]string{launchArgument, c.output}, c.arguments...)...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	var used usage
	err = errors.Join(cmd.Run(), json.Unmarshal(stdout.Bytes(), &used), os.WriteFile(c.output+".log", stderr.Bytes(), 0o644))
	if ctx.Err() != nil {
		return used, ctx.Err()
	}
	if err == nil && !slices.Contains(c.exitCodes, used.ExitCode) {
		err = fmt.Errorf("exit code %d", used.ExitCode)
	}
	if err != nil {
		const shown = 2000
		return used, fmt.Errorf("%s: %w\n%s", strings.Join(c.arguments, " "), err, stderr.Bytes()[max(0, stderr.Len()-shown):])
	}
	return used, nil
}

// repeat gives the median times of several runs, and the highest peak.
func (c command) repeat(ctx context.Context, runs int) (usage, error) {
	var walls, cpus []time.Duration
	var peak int64
	for range runs {
		used, err := c.measure(ctx)
		if err != nil {
			return used, err
		}
		walls, cpus, peak = append(walls, used.Wall), append(cpus, used.CPU), max(peak, used.PeakBytes)
	}
	return usage{Wall: percentile(walls, 50), CPU: percentile(cpus, 50), PeakBytes: peak}, nil
}

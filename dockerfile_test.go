//go:build linux

package main

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// No container engine is needed to run the Dockerfile's own build command.
func TestTheDockerfileBuildsAStaticBinary(t *testing.T) {
	dockerfile, err := os.ReadFile("Dockerfile")
	must(t, err)
	line := regexp.MustCompile(`(?m)^RUN (.*go build .*)$`).FindSubmatch(dockerfile)[1]
	binary := filepath.Join(t.TempDir(), "plantward")
	build := exec.Command("sh", "-c", strings.Replace(string(line), "/out/plantward", binary, 1))
	build.Env = append(os.Environ(), "VERSION=v0-test")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	file, err := elf.Open(binary)
	must(t, err)
	if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary needs a dynamic loader, which the image lacks")
	}
	must(t, file.Close())
	version := exec.Command(binary, "--version")
	version.Dir, version.Env = "/", []string{}
	if output, err := version.CombinedOutput(); err != nil || string(output) != "plantward version v0-test\n" {
		t.Errorf("%v: %s", err, output)
	}
}

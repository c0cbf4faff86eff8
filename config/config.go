// Package config embeds the manifests that install Plantward, so that the
// binary prints them, and validates files with the very schemas that the API server is given.
package config

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"regexp"
)

// Files holds what the default kustomization installs.
//
//go:embed crd/bases admission manager rbac
var Files embed.FS

// DefaultImage is what `docker build -t plantward:dev .` makes. No image is published.
const DefaultImage = "plantward:dev"

var imageName = regexp.MustCompile(`^[A-Za-z0-9][\w.:/@-]*\w$`)

// Manifests returns all that installs Plantward, in an order in which it can be
// applied: the admission policy is in place before any role lets someone write a fix.
func Manifests(image string) ([]byte, error) {
	if !imageName.MatchString(image) {
		return nil, fmt.Errorf("%q is not the name of an image", image)
	}
	var all bytes.Buffer
	for _, pattern := range []string{
		"crd/bases/*.yaml", "admission/approval.yaml", "manager/namespace.yaml",
		"rbac/role.yaml", "rbac/controller.yaml", "rbac/people.yaml", "manager/deployment.yaml",
	} {
		paths, err := fs.Glob(Files, pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			content, err := Files.ReadFile(path)
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&all, "---\n%s", bytes.TrimPrefix(content, []byte("---\n")))
		}
	}
	return bytes.Replace(all.Bytes(), []byte("image: "+DefaultImage), []byte("image: "+image), 1), nil
}

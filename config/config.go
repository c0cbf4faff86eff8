// Package config embeds the manifests that install Plantward, so that the
// binary validates files with the very schemas that the API server is given.
package config

import "embed"

// Files holds the kustomize tree without the samples.
//
//go:embed crd
var Files embed.FS

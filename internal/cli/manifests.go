package cli

import (
	"github.com/spf13/cobra"

	"github.com/plantward/plantward/config"
)

func newManifestsCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "manifests",
		Short:   "Print all that installs Plantward in a cluster",
		Example: "  plantward manifests --image registry.example/plantward:v1 | kubectl apply --server-side -f -",
		Args:    arguments(0),
	}
	image := cmd.Flags().String("image", config.DefaultImage, "the controller's image, which you build from the Dockerfile")
	cmd.RunE = func(*cobra.Command, []string) error {
		manifests, err := config.Manifests(*image)
		if err == nil {
			_, err = a.stdout.Write(manifests)
		}
		return err
	}
	return cmd
}

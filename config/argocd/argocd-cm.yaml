# A merge patch for Argo CD's argocd-cm that adds a health check for Plantward's kinds.
# A violation is Healthy, with its message: the object itself was deployed and evaluated.
data:
  resource.customizations: |
    access.plantward.dev/*:
      health.lua: |
        local status = obj.status or {}
        if status.observedGeneration == nil or status.observedGeneration ~= obj.metadata.generation then
          return {status = "Progressing", message = "Waiting for Plantward to evaluate this generation."}
        end
        local conditions = {}
        for _, condition in ipairs(status.conditions or {}) do
          conditions[condition.type] = condition
        end
        if conditions.Stalled ~= nil and conditions.Stalled.status == "True" then
          return {status = "Degraded", message = conditions.Stalled.message}
        end
        if conditions.Ready == nil or conditions.Ready.status ~= "True" then
          return {status = "Progressing", message = "Not ready yet."}
        end
        if status.phase == "Applying" then
          return {status = "Progressing", message = status.message}
        end
        return {status = "Healthy", message = (conditions.Compliant or conditions.Ready).message}

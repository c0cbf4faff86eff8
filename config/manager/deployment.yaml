apiVersion: apps/v1
kind: Deployment
metadata:
  name: plantward-controller
  namespace: plantward-system
  labels:
    app.kubernetes.io/name: plantward
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: plantward
  template:
    metadata:
      labels:
        app.kubernetes.io/name: plantward
    spec:
      serviceAccountName: plantward-controller
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: plantward
      containers:
        - name: controller
          image: plantward:dev
          args:
            - controller
            - --leader-elect
            - --metrics-bind-address=:8080
            - --health-probe-bind-address=:8081
          env:
            # Lets Go collect harder before the kernel kills it.
            - name: GOMEMLIMIT
              value: 850MiB
          ports:
            - {name: metrics, containerPort: 8080, protocol: TCP}
            - {name: probes, containerPort: 8081, protocol: TCP}
          livenessProbe:
            httpGet: {path: /healthz, port: probes}
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: probes}
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]

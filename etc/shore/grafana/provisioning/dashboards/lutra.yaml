apiVersion: 1
providers:
  - name: Lutra
    folder: Lutra
    type: file
    options:
      path: /etc/grafana/dashboards

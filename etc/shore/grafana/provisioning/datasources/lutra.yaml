# For InfluxDB 2, map the bucket to the database `imc` and add a token; docs/installer/history.md says how.
apiVersion: 1
datasources:
  - name: Lutra
    uid: lutra
    type: influxdb
    access: proxy
    url: http://127.0.0.1:8086
    jsonData:
      dbName: imc
      httpMode: POST
      timeInterval: 5s

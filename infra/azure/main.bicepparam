// `npm run deploy` applies this file each time, so a change made in the portal does not last.
using 'main.bicep'

param instanceMemoryMB = 2048
param alwaysReadyInstances = 0
param publicOrigin = ''

// Keep secrets out of this file: { API_KEY: readEnvironmentVariable('API_KEY') }
param appSettings = {}

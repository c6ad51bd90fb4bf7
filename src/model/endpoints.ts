export const ENDPOINT_PROTOCOLS = ['http', 'https', 'ws', 'wss', 'tcp', 'udp'];

// A browser allows six connections to a host. With a stream for each tab, six tabs would leave none for a stop.
import { follow } from "./feed.js";

const tabs = new BroadcastChannel("tendon-live");
follow((update) => tabs.postMessage(update));

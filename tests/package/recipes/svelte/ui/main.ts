import { mount } from "svelte";
import { connect } from "trimpot/ui";
import config from "../plugin.config.js";
import Editor from "./Editor.svelte";

const { params } = await connect(config);

mount(Editor, { target: document.body, props: params });

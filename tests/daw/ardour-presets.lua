-- Run by ardour7-lua (see presets.slow.test.ts): WORK PRESET
-- Loads the preset from Ardour's list, and writes that list and the parameters' values to WORK/found.
local work, wanted = arg[1], arg[2]
local API = ARDOUR.LuaAPI
local lines = {}

local ok, err = pcall(function()
	assert(create_session(work .. "/s", "s", 48000), "cannot create a session")
	local info
	for p in API.list_plugins():iter() do
		if p.type == ARDOUR.PluginType.VST3 and p.path:find(work, 1, true) then info = p end
	end
	assert(info, "the plugin is missing from Ardour's plugin list")
	for preset in info:get_presets(true):iter() do lines[#lines + 1] = "preset\t" .. preset.label end

	local proc = API.new_plugin(Session, info.unique_id, ARDOUR.PluginType.VST3, "")
	assert(Session:master_out():add_processor_by_index(proc, 0, nil, true) == 0, "cannot insert the plugin")
	local plugin = proc:to_insert():plugin(0)
	assert(plugin:load_preset(assert(plugin:preset_by_label(wanted), "no such preset")), "cannot load the preset")
	for i = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_is_input(i) then
			lines[#lines + 1] = plugin:parameter_label(i) .. "\t" .. API.get_processor_param(proc, i)
		end
	end
end)
collectgarbage() -- let go of the plugin before its session
if Session then close_session() end
local found = io.open(work .. "/found", "w")
found:write(ok and table.concat(lines, "\n") or "error\t" .. tostring(err))
found:close()
